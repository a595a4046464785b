// SPDX-License-Identifier: GPL-2.0
/* Puts the page together. Its parts are inside the command, and so inside each page. */

#include "report.h"

/* The assembler takes the files in, from the top folder, and ends them with a NUL. */
#define INCLUDE(name, directives) \
	__asm__(".pushsection .rodata\n.globl " #name "\n" #name ":\n" directives \
		".byte 0\n.popsection")

#define FILE_AT(path)	".incbin \"" path "\"\n"
#define OWN(name)	FILE_AT("tools/vcanopen/report/page/" name)

INCLUDE(page_body, OWN("body.html"));
INCLUDE(page_style, FILE_AT(DYGRAPHS "/dygraph.min.css") OWN("style.css"));
INCLUDE(page_library, FILE_AT(DYGRAPHS "/dygraph.min.js"));
INCLUDE(page_licence, FILE_AT(DYGRAPHS_LICENCE));
INCLUDE(page_script, OWN("model.js") OWN("timeline.js") OWN("plots.js") OWN("traffic.js")
	OWN("summary.js"));

/* The policy lets the page load nothing and send nothing. */
static const char head[] =
	"<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	"<meta name=\"viewport\" content=\"width=device-width\">\n"
	"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
	"script-src 'unsafe-inline'; style-src 'unsafe-inline'\">\n"
	"<title>vcanopen</title>\n";

/* Only a string can hold a "<", which could end the element or start a comment. */
static void page_put_json(FILE *file, const char *json)
{
	size_t length;

	for (; *json; json += length + !!json[length]) {
		length = strcspn(json, "<");
		fwrite(json, 1, length, file);
		if (json[length])
			fputs("\\u003c", file);
	}
}

void page_write(const char *path, const struct line *json)
{
	FILE *file = fopen(path, "we");

	if (!file)
		die("cannot write %s: %m", path);
	fprintf(file, "%s<style>\n%s</style>\n%s", head, page_style, page_body);
	fputs("<script type=\"application/json\" id=\"data\">", file);
	page_put_json(file, json->text);
	fprintf(file, "</script>\n<script type=\"text/plain\" id=\"licence\">\n%s</script>\n",
		page_licence);
	fprintf(file, "<script>\n%s\n</script>\n<script>\n%s</script>\n</html>\n", page_library,
		page_script);
	if (ferror(file) | fclose(file))
		die("cannot write %s: %m", path);
}
