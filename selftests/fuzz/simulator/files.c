// SPDX-License-Identifier: GPL-2.0
/* Reads and writes the rig's items, under the paths that they have in sysfs. */

#include "rig.h"
#include "simulator.h"

/* Returns NULL if the item is not there or cannot be read. */
const char *rig_read(const char *node, const char *item)
{
	struct vcanopen_request request = { .operation = VCANOPEN_GET_ITEM };
	const char *text;
	size_t length;

	strscpy(request.item, item, sizeof(request.item));
	text = rig_get(node, request, &length);
	if (text && length && text[length - 1] != '\n')
		finding("%s does not read as a whole line", item);
	return text;
}

static bool files_skip(char **path, const char *folder)
{
	size_t length = str_has_prefix(*path, folder);

	*path += length;
	return length;
}

static int files_store_fault(const char *node, const char *name, const char *text, size_t length)
{
	size_t size = strlen(name) + 1 + length;
	char *line = malloc(size + 1);
	int err;

	memcpy(line + sprintf(line, "%s ", name), text, length);
	err = rig_request(node, (struct vcanopen_request){
		.operation = VCANOPEN_SET_FAULT, .text = (uintptr_t)line, .text_size = size,
	});
	free(line);
	return err;
}

int rig_store(const char *path, const char *text, size_t length)
{
	struct vcanopen_request request = {
		.operation = VCANOPEN_SET_ITEM, .text = (uintptr_t)text, .text_size = length,
	};
	char *name = strdupa(path);
	const char *node = files_skip(&name, "nodes/") ? strsep(&name, "/") : "";
	int err;

	if (!name)
		return -EISDIR;
	narrate("%s %.*s\n", path, (int)length, text);
	rig.work++;
	if (files_skip(&name, "faults/"))
		return files_store_fault(node, name, text, length);

	files_skip(&name, "signals/");
	strscpy(request.item, name, sizeof(request.item));
	err = rig_request(node, request);
	if (!err)
		rig_read(node, name);
	return err;
}

int rig_write(const char *path, const char *format, ...)
{
	char text[VCANOPEN_TEXT_MAX];
	va_list args;
	int length;

	va_start(args, format);
	length = vscnprintf(text, sizeof(text), format, args);
	va_end(args);
	return rig_store(path, text, length);
}

static void files_read_folder(const char *node, enum vco_item_kind kind)
{
	struct vco_item item = { .kind = kind };

	while (vco_item_next(NULL, &item))
		if (item.readable && !rig_read(node, item.name))
			finding("%s cannot be read", item.name);
	free(rig_list(node, VCANOPEN_GET_FAULTS));
}

/* But for the signals, which rig_finish() lists. */
void rig_read_all(void)
{
	char *nodes = rig_list("", VCANOPEN_GET_NODES), *rest = nodes;
	const char *node;

	files_read_folder("", VCO_ITEM_BUS_ATTRIBUTE);
	while ((node = next_name(&rest)))
		files_read_folder(node, VCO_ITEM_NODE_ATTRIBUTE);
	free(nodes);
}
