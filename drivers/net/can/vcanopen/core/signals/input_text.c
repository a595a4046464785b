// SPDX-License-Identifier: GPL-2.0
/*
 * Reads the inputs of a source. Each is [BUS/]NODE/SIGNAL, and commas stand between them. In a
 * sum, each term is a product of such signals and of numbers, and may have a minus sign.
 */

#include <linux/minmax.h>
#include <linux/err.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "source.h"

static int input_text_take_name(char *name, size_t size, const char *text,
				struct vco_errtext *errtext)
{
	strscpy(name, text, size);
	return vco_check_name(text, size - 1, errtext);
}

static int input_text_add(struct vco_source *source, char *text, struct vco_errtext *errtext)
{
	struct vco_input *input = &source->inputs[source->input_count];
	const char *bus = strchr(text, '/') != strrchr(text, '/') ? strsep(&text, "/") : NULL;
	const char *node = strsep(&text, "/");
	struct vco_remote *remote;
	int err;

	if (!text)
		return vco_errtext_set(errtext, -EINVAL,
				       "bad signal " VCO_QUOTED "; expected NODE/SIGNAL", node);
	if (source->input_count == VCANOPEN_INPUTS_MAX)
		return vco_errtext_set(errtext, -E2BIG, "a source takes %u signals at most",
				       VCANOPEN_INPUTS_MAX);
	source->input_count++;
	input->source = source;
	err = bus ? input_text_take_name(input->bus, sizeof(input->bus), bus, errtext) : 0;
	err = err ?: input_text_take_name(input->node, sizeof(input->node), node, errtext) ?:
	      input_text_take_name(input->name, sizeof(input->name), text, errtext);
	if (err)
		return err;

	input->spare_miss = kzalloc(sizeof(*input->spare_miss), GFP_KERNEL_ACCOUNT);
	if (!input->spare_miss)
		return -ENOMEM;
	remote = bus ? vco_remote_alloc(input) : NULL;
	if (PTR_ERR(remote) == -ENOSPC)
		return vco_errtext_set(errtext, -ENOSPC,
				       "all buses together take %u signals from other buses at most, with those that wait in a timeline or are being replaced",
				       VCANOPEN_REMOTES_MAX);
	if (!IS_ERR(remote))
		input->remote = remote;
	return PTR_ERR_OR_ZERO(remote);
}

static int input_text_add_term(struct vco_source *source, char *text, bool is_product,
			       struct vco_errtext *errtext)
{
	bool is_negative = is_product && *text == '-';
	s64 factor = is_negative ? -VCO_FIXED_ONE : VCO_FIXED_ONE, number;
	unsigned int first = source->input_count;
	int err = 0;

	for (text += is_negative; text && !err; ) {
		char *word = strsep(&text, is_product ? "*" : "");

		if (is_product && !vco_parse_fixed(word, &number))
			factor = vco_fixed_mul(factor, number);
		else
			err = input_text_add(source, word, errtext);
	}
	if (err)
		return err;
	if (source->input_count == first)
		return vco_errtext_set(errtext, -EINVAL,
				       "a term has no signal; expected one such as 0.5*NODE/SIGNAL");
	source->inputs[source->input_count - 1].factor = factor;
	source->inputs[source->input_count - 1].ends_term = true;
	return 0;
}

/* After a failure too, the caller frees them with the source. */
int vco_inputs_parse(struct vco_source *source, char *text, bool is_sum,
		     struct vco_errtext *errtext)
{
	unsigned int terms = vco_count_of(text, ',') + 1;
	int err = 0;

	if (terms > 1 && vco_is_given(&source->keys, VCO_SOURCE_SIGNAL))
		return vco_errtext_set(errtext, -EINVAL,
				       "signal= takes one; all, any, sum and integrate take signals=");
	source->inputs = kcalloc(min_t(u32, terms + vco_count_of(text, '*'), VCANOPEN_INPUTS_MAX),
				 sizeof(*source->inputs), GFP_KERNEL_ACCOUNT);
	if (!source->inputs)
		return -ENOMEM;
	while (text && !err)
		err = input_text_add_term(source, strsep(&text, ","), is_sum, errtext);
	return err;
}

void vco_inputs_free(struct vco_source *source)
{
	unsigned int i;

	for (i = 0; i < source->input_count; i++) {
		kfree(source->inputs[i].spare_miss);
		vco_remote_free(source->inputs[i].remote);
	}
	kfree(source->inputs);
}
