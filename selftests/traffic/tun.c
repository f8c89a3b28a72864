// SPDX-License-Identifier: GPL-2.0-only
/* A tunnel in userspace: a tun device in each of two namespaces, and a relay between them. */
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <sys/ioctl.h>

#include "traffic.h"

static struct pollfd open_tun(const char *netns, const char *dev)
{
	struct ifreq request = { .ifr_flags = IFF_TUN };
	int fd;

	enter_netns(netns);
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", dev);
	fd = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
	if (fd < 0 || ioctl(fd, TUNSETIFF, &request))
		err(1, "tun device %s", dev);
	return (struct pollfd){ .fd = fd, .events = POLLIN };
}

static void relay(int from, int to, bool ip_only)
{
	static struct {
		struct tun_pi info;
		uint8_t data[MAX_FRAME];
	} packet;
	ssize_t len;

	while ((len = read(from, &packet, sizeof(packet))) > 0) {
		uint16_t protocol = ntohs(packet.info.proto);

		if (ip_only && protocol != ETH_P_IP && protocol != ETH_P_IPV6)
			continue;
		/* That is the error of a device that is down. */
		if (write(to, &packet, len) < 0 && errno != EIO)
			err(1, "write");
	}
}

int tun_main(char **args)
{
	const char *dev = arg_text(&args);
	struct pollfd ends[2];
	bool ip_only;

	for (int i = 0; i < 2; i++)
		ends[i] = open_tun(arg_text(&args), dev);
	ip_only = arg_is(&args, "ip-only");
	puts("ready");
	fflush(stdout);

	while (!stopping) {
		wait_until(ends, 2, NEVER);
		for (int i = 0; i < 2; i++)
			relay(ends[i].fd, ends[!i].fd, ip_only);
	}
	return 0;
}
