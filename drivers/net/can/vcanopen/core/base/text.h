/* SPDX-License-Identifier: GPL-2.0 */
/* The words, names and numbers that users write, and why one was refused. */
#ifndef VCO_BASE_TEXT_H
#define VCO_BASE_TEXT_H

#include <linux/compiler.h>
#include <linux/stringify.h>
#include <linux/types.h>

#define VCO_ERRTEXT_SIZE	512
#define VCO_NUMBER_SIZE		24	/* holds any number that we print */

/* Quotes a user's word in a message without letting it fill the message. */
#define VCO_QUOTED_MAX		40
#define VCO_QUOTED		"\"%." __stringify(VCO_QUOTED_MAX) "s\""

/* Like netlink's extack: the cause of an error and the accepted forms, in one line. */
struct vco_errtext {
	char text[VCO_ERRTEXT_SIZE];
};

__printf(3, 4) int vco_errtext_set(struct vco_errtext *errtext, int err, const char *format, ...);
__printf(2, 3) void vco_errtext_append(struct vco_errtext *errtext, const char *format, ...);

int vco_check_text(const char *text, size_t length, struct vco_errtext *errtext);
int vco_check_name(const char *name, size_t max_length, struct vco_errtext *errtext);
char *vco_next_word(char **text);
const char *vco_skip_0x(const char *text);

int vco_parse_unsigned(const char *text, u64 *value);
int vco_parse_fixed(const char *text, s64 *value);
char *vco_format_fixed(char buffer[VCO_NUMBER_SIZE], s64 value);

#endif
