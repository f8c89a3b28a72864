// SPDX-License-Identifier: GPL-2.0-only
/* A configuration file is refused in plain words, or what "check" prints of it means the same. */
#include "config/file.h"
#include "fuzz.h"

static bool load(struct mp_config *cfg, const void *bytes, size_t size)
{
	FILE *file = fmemopen((void *)bytes, size, "r");
	struct mp_report report = { .name = "f" };
	char *errors;
	size_t len;
	bool ok;

	report.to = open_memstream(&errors, &len);
	ok = mp_file_read(cfg, file, &report);
	fclose(report.to);
	fclose(file);

	REQUIRE(ok == !len);
	/* No file can have escape sequences sent to a terminal. */
	for (size_t i = 0; i < len; i++)
		REQUIRE(errors[i] == '\n' || (errors[i] >= ' ' && errors[i] <= '~'));
	free(errors);
	return ok;
}

static char *print(const struct mp_config *cfg)
{
	char *text;
	size_t len;
	FILE *file = open_memstream(&text, &len);

	REQUIRE(mp_file_write(cfg, file) == 0);
	fclose(file);
	return text;
}

static void check_reads_back(const struct mp_config *first)
{
	char *text = print(first), *again;
	struct mp_config second = { 0 };

	REQUIRE(load(&second, text, strlen(text)));
	REQUIRE(first->labels == second.labels);
	for (int kind = 0; kind < MP_KINDS; kind++) {
		REQUIRE(first->named[kind].count == second.named[kind].count);
		mp_for_each_entry(entry, first, kind)
			REQUIRE(mp_entry_same(entry, mp_config_match(&second, entry)));
	}

	again = print(&second);
	REQUIRE(!strcmp(text, again));
	free(again);
	free(text);
	mp_config_free(&second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct mp_config cfg = { 0 };

	if (load(&cfg, data, size))
		check_reads_back(&cfg);
	mp_config_free(&cfg);
	return 0;
}
