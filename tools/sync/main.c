// SPDX-License-Identifier: GPL-2.0-only
/*
 * mplsprot-sync protects the MPLS routes that a routing daemon installs.
 *
 * The *survey* is what it knows of the router: its file, the interfaces, the stock MPLS routes
 * and the IGP's topology. From that, cover.c finds where each label's traffic can go when its route
 * fails, and wanted.c which objects the module should therefore have. None of this does any
 * input or output: daemon.c feeds it changes, and once.c a single look at the router.
 */
#include <string.h>

#include "commands.h"
#include "plane.h"
#include "settings.h"

static bool check(void *ctx __always_unused, FILE *file, struct mp_report *report)
{
	struct settings settings;
	bool ok = settings_read(&settings, file, report);

	if (ok)
		settings_print(&settings, stdout);
	settings_free(&settings);
	return ok;
}

static const struct mp_command commands[] = {
	{ "run", NULL, "keep the bindings in step; SIGHUP reads the file again", run_daemon },
	{ "once", NULL, "bring them in step, and exit", run_once },
	{ "list", "all", "print the labels that are not protected, and why;\n"
			 "\"show\" does the same, and \"status\" needs no file for it", run_list },
	{ "check", NULL, "check the file, and print it with its defaults", mp_command_check },
	{ "flush", NULL, "delete what it has made, unless others rely on it", run_flush },
	{ "show", "all", NULL, run_list },
	{ "status", "all", NULL, run_status },
	{ "topology", NULL, "print the network that FRR's IGP knows, for mplsprot-plan", run_topology },
	{ "drain", MP_ANY_WORDS, "move traffic off \"dev DEV\" or \"neighbour NAME\";\n"
				 "alone, print what is drained", run_drain },
	{ "undrain", MP_ANY_WORDS, "bring it back", run_undrain },
	{ "switches", NULL, "print how often, and why, traffic has left each next hop", run_switches },
	{ 0 }
};

int main(int argc, char **argv)
{
	static const struct mp_program program = {
		.name = "mplsprot-sync",
		.summary = "Protects the MPLS routes that a routing daemon installs.",
		.owner = MPROT_OWNER_SYNC,
		.commands = commands,
		.check = check,
	};

	/* No command for people: see holder.h. */
	if (argc == 2 && !strcmp(argv[1], "hold"))
		return run_holder();
	return mp_program_main(&program, argc, argv);
}
