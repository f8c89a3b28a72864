// SPDX-License-Identifier: GPL-2.0-only
/* The tests' traffic generator and analyser. It knows nothing of the module. */
#include "traffic.h"

static const char usage[] =
	"Usage: traffic send FLOW [also FLOW]...\n"
	"       traffic listen [apart] TAP...\n"
	"       traffic capture PREFIX [both] [match GLOB] [count N] TAP...\n"
	"       traffic tcp FROM-NETNS TO-NETNS ADDR [bytes N] [rate BYTES-A-SECOND]\n"
	"       traffic tun DEV NETNS NETNS [ip-only]\n"
	"       traffic answer SOCKET FILE\n"
	"       traffic bfdd SOCKET\n"
	"       traffic mesh NAME NETNS ADDR [also NAME NETNS ADDR]... [and ...]...\n"
	"       traffic vty SOCKET COMMAND...\n"
	"\n"
	"TAP  := NETNS:DEV | NETNS:udp:PORT\n"
	"FLOW := [netns NAME] [dev DEV] [flow NAME] [seq N] [count N | forever]\n"
	"        [interval USEC] [ttl N] [tos N] [src ADDR] [sport N] [port N]\n"
	"        [size N | hex BYTES [damage SEED]] {FRAME | udp ADDR}\n"
	"FRAME := [to MAC] [from MAC] [vlan ID] [type ETHERTYPE]\n"
	"        [labels LABEL[:TC[:TTL]]/... | labels none] [spread N]\n"
	"        [ipv4 | ipv6 | raw] [dst ADDR]\n"
	"\n"
	"selftests/README.md has the details.\n";

int main(int argc, char **argv)
{
	char **args = argv + (argc > 0);

	catch_stop();
	if (arg_is(&args, "send"))
		return send_main(args);
	if (arg_is(&args, "listen"))
		return listen_main(args);
	if (arg_is(&args, "capture"))
		return capture_main(args);
	if (arg_is(&args, "tcp"))
		return tcp_main(args);
	if (arg_is(&args, "tun"))
		return tun_main(args);
	if (arg_is(&args, "answer"))
		return answer_main(args);
	if (arg_is(&args, "bfdd"))
		return bfdd_main(args);
	if (arg_is(&args, "mesh"))
		return mesh_main(args);
	if (arg_is(&args, "vty"))
		return vty_main(args);

	fputs(usage, stderr);
	return 1;
}
