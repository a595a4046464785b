/* SPDX-License-Identifier: GPL-2.0 */
/* The words, names and numbers that users write, and the error text for a bad one. */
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

/**
 * vco_errtext_set() - record the cause of an error
 * @errtext: Gets the text, cut to fit.
 * @err: A negative errno.
 * @format: As for printf().
 * @...: Its arguments.
 *
 * Return: @err.
 */
__printf(3, 4) int vco_errtext_set(struct vco_errtext *errtext, int err, const char *format, ...);

/**
 * vco_errtext_append() - add to the cause of an error
 * @errtext: Gets the text at its end, cut to fit.
 * @format: As for printf().
 * @...: Its arguments.
 */
__printf(2, 3) void vco_errtext_append(struct vco_errtext *errtext, const char *format, ...);

/**
 * vco_check_text() - check that text holds nothing that could steer a terminal from the log
 * @text: Any bytes.
 * @length: Their number.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0 for printable ASCII and white space, or else -EINVAL.
 */
int vco_check_text(const char *text, size_t length, struct vco_errtext *errtext);

/**
 * vco_check_name() - check the name of a bus, a node or a signal
 * @name: It must match [A-Za-z0-9][A-Za-z0-9_-]*.
 * @max_length: The most characters that it may have.
 * @errtext: Gets the cause of an error.
 *
 * Return: 0, -EINVAL or -ENAMETOOLONG.
 */
int vco_check_name(const char *name, size_t max_length, struct vco_errtext *errtext);

/**
 * vco_cut_suffix() - take a suffix off a text, if it has it
 * @text: The text.
 * @suffix: The suffix.
 *
 * Return: Whether it had.
 */
bool vco_cut_suffix(char *text, const char *suffix);

/**
 * vco_next_word() - cut the next word out of a text
 * @text: Moves on past the word. It may point to NULL.
 *
 * Return: The word, or NULL at the end.
 */
char *vco_next_word(char **text);

/**
 * vco_count_of() - count a character
 * @text: The text.
 * @c: The character.
 *
 * Return: How often the text has it.
 */
unsigned int vco_count_of(const char *text, char c);

/**
 * vco_skip_0x() - find the digits of a number in hex
 * @text: The number.
 *
 * Return: What follows "0x" or "0X", or else @text.
 */
const char *vco_skip_0x(const char *text);

/**
 * vco_parse_unsigned() - parse a whole number
 * @text: Decimal, with an exponent if wanted, or hex after 0x. Nothing is octal.
 * @value: Gets the number.
 *
 * Return: 0, -EINVAL if it is not a whole number, or -ERANGE.
 */
int vco_parse_unsigned(const char *text, u64 *value);

/**
 * vco_parse_fixed() - parse a number with a sign and decimals
 * @text: Decimal, with an exponent if wanted, or hex after 0x.
 * @value: Gets the nearest fixed-point number.
 *
 * Return: 0, -EINVAL or -ERANGE.
 */
int vco_parse_fixed(const char *text, s64 *value);

/**
 * vco_format_fixed() - print a number with no trailing zeros
 * @buffer: Gets the text.
 * @value: A fixed-point number.
 *
 * Return: @buffer.
 */
char *vco_format_fixed(char buffer[VCO_NUMBER_SIZE], s64 value);

#endif
