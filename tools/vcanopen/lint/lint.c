// SPDX-License-Identifier: GPL-2.0
/* "lint": what the master in a log has done wrong. */

#include "../text/frame_line.h"
#include "lint.h"

static void lint_print_time(const struct log_frame *frame)
{
	char time[TIME_TEXT_SIZE];

	if (frame->has_time)
		printf("%s ", format_time(time, frame->time));
}

static void lint_print(const struct finding *finding)
{
	const struct lint_rule *rule = &lint_rules[finding->rule];
	char text[FRAME_TEXT_SIZE];
	unsigned int i;

	lint_print_time(&finding->at);
	printf("%s", finding->bus);
	if (finding->node)
		printf(" node %u", finding->node);
	if (finding->node_name)
		printf(" (%s)", finding->node_name);
	printf(": %s", rule->name);
	if (finding->count > 1)
		printf(", %lu times", finding->count);
	printf("\n  %s\n", finding->text);
	for (i = 0; i < finding->frame_count; i++) {
		printf("    ");
		lint_print_time(&finding->frames[i]);
		printf("%.*s\n", (int)frame_text(text, &finding->frames[i].frame), text);
	}
	printf("  Rule: %s\n  Fix:  %s\n\n", rule->demand, rule->advice);
}

int lint_main(const struct args *args)
{
	static struct review review;
	size_t i;

	review_prepare(&review, args);
	review_log(&review, args->words[0], args->bus);
	for (i = 0; i < review.finding_count; i++)
		(args->json ? finding_to_json : lint_print)(&review.findings[i]);
	if (!args->json && review.finding_count)
		printf("%zu finding%s in %lu frames. --allow RULE turns a rule off.\n",
		       review.finding_count, review.finding_count > 1 ? "s" : "", review.frames);
	return review.finding_count ? EXIT_FAILED : EXIT_DONE;
}
