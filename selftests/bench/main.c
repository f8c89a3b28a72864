// SPDX-License-Identifier: GPL-2.0-only
/* The benchmarks' tester. It sees only frames, so it treats the module and its peers alike. */
#include "probe.h"

static const char usage[] =
	"Usage: probe trials COUNT [rest USEC] [data PLACE HEX [sweep LABELS]]\n"
	"                    working PLACE backup PLACE FAULT\n"
	"       probe flood PLACE HEX\n"
	"       probe reroute LABEL COUNT PLACE ADDR [PLACE ADDR on PLACE FAIL-HEX REPAIR-HEX]\n"
	"       probe bpf PLACE LABEL PLACE LABEL ADDRESSES-HEX\n"
	"       probe hog PRIORITY BUSY-MS IDLE-MS\n"
	"       probe gaps PLACE\n"
	"\n"
	"FAULT := frames PLACE FAIL-HEX REPAIR-HEX | carrier PLACE DECOY-PLACE |\n"
	"         cut PLACE [from PLACE]\n"
	"PLACE := NETNS:DEV\n";

int main(int argc, char **argv)
{
	char **args = argv + (argc > 0);

	if (arg_is(&args, "trials"))
		return trials_main(args);
	if (arg_is(&args, "flood"))
		return flood_main(args);
	if (arg_is(&args, "reroute"))
		return reroute_main(args);
	if (arg_is(&args, "bpf"))
		return bpf_main(args);
	if (arg_is(&args, "hog"))
		return hog_main(args);
	if (arg_is(&args, "gaps"))
		return gaps_main(args);

	fputs(usage, stderr);
	return 1;
}
