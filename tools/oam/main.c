// SPDX-License-Identifier: GPL-2.0-only
/*
 * mplsprot-oam lets others see along the LSPs that cross this router.
 *
 * The module hands it the packets that expire here or are too big, and the LSP echo requests that
 * end here, within the rates that it has asked for. daemon.c reads each (packet.c), checks its
 * source against the file (settings.c), and has it answered. It owns none of the module's objects,
 * and no traffic depends on it.
 */
#include "commands.h"
#include "settings.h"

static bool check(void *ctx __always_unused, FILE *file, struct mp_report *report)
{
	struct oam_settings settings;
	bool ok = oam_settings_read(&settings, file, report);

	if (ok)
		oam_settings_print(&settings, stdout);
	oam_settings_free(&settings);
	return ok;
}

static const struct mp_command commands[] = {
	{ "run", NULL, "answer, until it is stopped; SIGHUP reads the file again", oam_run },
	{ "show", NULL, "print what the running daemon has answered and refused", oam_show },
	{ "check", NULL, "check the file, and print it with its defaults", mp_command_check },
	{ 0 }
};

int main(int argc, char **argv)
{
	static const struct mp_program program = {
		.name = "mplsprot-oam",
		.summary = "Answers LSP ping, and sends ICMP errors for labelled packets.",
		.file_is_optional = true,
		.commands = commands,
		.check = check,
	};

	return mp_program_main(&program, argc, argv);
}
