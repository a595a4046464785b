// SPDX-License-Identifier: GPL-2.0
/* Fault rules as text. */

#include <linux/err.h>
#include <linux/kernel.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "fault.h"

int vco_fault_find(const struct vco_fault_table *table, const char *name,
		   struct vco_errtext *errtext)
{
	unsigned int id;

	for (id = 0; id < table->count; id++)
		if (!strcmp(name, table->faults[id].syntax.name))
			return id;
	return vco_errtext_set(errtext, -ENOENT, "a %s has no fault " VCO_QUOTED, table->owner_kind,
			       name);
}

/* Copies the words with one space between them. */
static int rule_keep_text(struct vco_rule *rule, char *text, struct vco_errtext *errtext)
{
	const char *word;

	while ((word = vco_next_word(&text))) {
		if (*rule->text)
			strlcat(rule->text, " ", sizeof(rule->text));
		if (strlcat(rule->text, word, sizeof(rule->text)) >= sizeof(rule->text))
			return vco_errtext_set(errtext, -E2BIG, "a rule has %u characters at most",
					       VCANOPEN_RULE_MAX);
	}
	if (!*rule->text)
		return vco_errtext_set(errtext, -EINVAL, "no text; expected off, on or key=value");
	return 0;
}

static int rule_parse_kept_text(const struct vco_fault_table *table, struct vco_rule *rule,
				struct vco_errtext *errtext)
{
	char copy[sizeof(rule->text)], *text = copy;

	if (!strcmp(rule->text, "off")) {
		rule->phase = VCO_RULE_OVER;
		return 0;
	}

	strscpy(copy, rule->text, sizeof(copy));
	if (!strcmp(text, "on") || str_has_prefix(text, "on "))
		text += strlen("on");
	return vco_keys_parse(table->keys, &rule->fault->syntax, text, &rule->keys, NULL,
			      errtext) ?: table->check(rule, errtext);
}

struct vco_rule *vco_rule_parse(const struct vco_fault_table *table, unsigned int id, char *text,
				struct vco_errtext *errtext)
{
	struct vco_rule *rule = kzalloc(sizeof(*rule), GFP_KERNEL_ACCOUNT);
	int err;

	if (!rule)
		return ERR_PTR(-ENOMEM);
	rule->id = id;
	rule->fault = &table->faults[id];
	err = rule_keep_text(rule, text, errtext) ?: rule_parse_kept_text(table, rule, errtext);
	if (!err)
		return rule;
	kfree(rule);
	return ERR_PTR(err);
}

int vco_rule_format(const struct vco_rule *rule, char *buf, size_t size)
{
	return scnprintf(buf, size, "%s hits=%llu\n", rule ? rule->text : "off",
			 rule ? rule->hits : 0);
}
