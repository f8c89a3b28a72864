// SPDX-License-Identifier: GPL-2.0-only
#include <regex.h>
#include <stdio.h>
#include <string.h>

#include "foreign.h"

#define HEAD_SIZE	4096

#define REWRITE		"write its links as graph { a -- b; b -- c }"
#define MANUAL		"; see OTHER FORMATS in mplsprot-plan(1)"

#define GAP		"[[:space:]]*"
#define ROOT(name)	"^<([[:alnum:]]+:)?(" name ")[[:space:]/>]"
#define GML_KEY		"[[:alnum:]_]+"
#define GML_PAIR	GML_KEY "[[:space:]]+(\"[^\"]*\"|[-0-9.]+)" GAP
#define CELL		"([^-\n{}=,;\t]-?)+"

static const struct {
	size_t offset;
	const char *magic, *name, *advice;
} binaries[] = {
	{ 0, "\x1f\x8b", "compressed with gzip", "unpack it with gunzip" },
	{ 4, "1AY&SY", "compressed with bzip2", "unpack it with bunzip2" },
	{ 0, "\3757zXZ", "compressed with xz", "unpack it with unxz" },
	{ 0, "\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it with unzstd" },
	{ 0, "PK\3\4", "a zip archive or an office document", "unpack it, or " REWRITE },
	{ 0, "7z\xbc\xaf", "a 7z archive", "unpack it" },
	{ 257, "ustar", "a tar archive", "unpack it" },
	{ 0, "\xd0\xcf\x11\xe0", "an office document", REWRITE },
	{ 0, "%PDF-", "PDF", REWRITE },
	{ 0, "\x89PNG", "a PNG image", REWRITE },
	{ 0, "\xff\xd8\xff", "a JPEG image", REWRITE },
};

/* The first that matches counts. None may match the start of a DOT file with a slip in it. */
static const struct {
	const char *pattern, *name, *advice;
} texts[] = {
	{ ROOT("graphml"), "GraphML",
	  "convert it with Graphviz's graphml2gv, which keeps the nodes' IDs but not their labels" MANUAL },
	{ ROOT("gxl"), "GXL", "convert it with Graphviz's gxl2gv" },
	{ ROOT("gexf"), "GEXF", "export it as GML, and convert that with Graphviz's gml2gv" MANUAL },
	{ ROOT("mxfile|mxGraphModel"), "a draw.io diagram", REWRITE },
	{ ROOT("svg"), "an SVG image", "give the file that it was drawn from, or " REWRITE },
	{ ROOT("html"), "a web page", "download the raw file that it shows" },
	{ ROOT("[[:alpha:]][[:alnum:]_.-]*"), "XML", REWRITE },
	{ "^(" GML_PAIR ")*graph" GAP "\\[" GAP "(#|" GML_KEY GAP "[[\"]|" GML_PAIR ")", "GML",
	  "convert it with Graphviz's gml2gv, which names the routers by number" MANUAL },
	{ "^(\\{" GAP "(\"[^\"]*\"" GAP ":|\\})|\\[" GAP "[][{\"])", "JSON", REWRITE },
	{ "^\\{\\\\rtf", "RTF", "save it as plain text" },
	{ "^(---|%YAML|[[:alnum:]_-]+:[[:space:]])", "YAML", REWRITE },
	{ "^\\*(vertices|network)[[:space:]]", "a Pajek network", REWRITE },
	{ "^(port|trigger|path|group|lsp|notify)[[:blank:]]+add[[:blank:]]+([^f]|f[^r])",
	  "a router's configuration", "give the topology that it was planned from" },
	{ "^lsp[[:blank:]]", "a list of LSPs", "give the topology first, and the LSPs after it" },
	{ "^(" CELL "[,;\t])+" CELL "\n" CELL "[,;\t][^{}]*$", "a table such as CSV", REWRITE },
};

static void explain(struct mp_error *err, const char *name, const char *advice)
{
	mp_fail(err, "the file is %s, not DOT: %s", name, advice);
}

void foreign_explain_bytes(const char *bytes, size_t len, struct mp_error *err)
{
	for (size_t i = 0; i < ARRAY_SIZE(binaries); i++)
		if (len >= binaries[i].offset + strlen(binaries[i].magic) &&
		    !memcmp(bytes + binaries[i].offset, binaries[i].magic, strlen(binaries[i].magic)))
			explain(err, binaries[i].name, binaries[i].advice);
}

/* Returns @text, unless a comment or one of XML's declarations starts there, and ends. */
static const char *skip_comment(const char *text)
{
	static const struct {
		const char *open, *close;
	} kinds[] = {
		{ "#", "\n" }, { "//", "\n" }, { "/*", "*/" },
		{ "<!--", "-->" }, { "<?", "?>" }, { "<!", ">" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		const char *end;

		if (strncmp(text, kinds[i].open, strlen(kinds[i].open)))
			continue;
		end = strstr(text + strlen(kinds[i].open), kinds[i].close);
		return end ? end + strlen(kinds[i].close) : text;
	}
	return text;
}

static bool matches(const char *pattern, const char *text)
{
	regex_t regex;
	bool found;

	if (regcomp(&regex, pattern, REG_EXTENDED | REG_ICASE | REG_NOSUB))
		return false;
	found = !regexec(&regex, text, 0, NULL, 0);
	regfree(&regex);
	return found;
}

void foreign_explain_text(const char *text, struct mp_error *err)
{
	char head[HEAD_SIZE];
	const char *before;

	do {
		before = text;
		text = skip_comment(text + strspn(text, " \t\n\f"));
	} while (text != before);

	snprintf(head, sizeof(head), "%.*s", HEAD_SIZE - 1, text);
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		if (matches(texts[i].pattern, head)) {
			explain(err, texts[i].name, texts[i].advice);
			return;
		}
	}
}
