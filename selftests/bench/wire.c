// SPDX-License-Identifier: GPL-2.0-only
/* Frames and rtnetlink requests. */
#include <linux/if_packet.h>
#include <time.h>

#include "probe.h"

/* The clock that the kernel stamps packets with. */
int64_t stamp(void)
{
	struct timespec time;

	clock_gettime(CLOCK_REALTIME, &time);
	return time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

int arg_device(char ***args)
{
	char *name = arg_text(args), *netns = strsep(&name, ":");

	if (!name)
		errx(1, "\"%s\" is not NETNS:DEV", netns);
	enter_netns(netns);
	return device_index(name);
}

int arg_sender(char ***args)
{
	struct sockaddr_ll addr = { .sll_family = AF_PACKET, .sll_ifindex = arg_device(args) };
	int fd = open_socket(AF_PACKET, SOCK_RAW);

	if (bind(fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(1, "bind");
	return fd;
}

void arg_tap(char ***args, struct tap *tap, struct pollfd *fd)
{
	taps_open((char *[]){ arg_text(args), NULL }, tap, fd, true);
}

struct frame arg_frame(char ***args)
{
	struct frame frame = {};

	frame.len = parse_hex(arg_text(args), frame.data, sizeof(frame.data));
	return frame;
}

struct frame arg_data(char ***args)
{
	struct frame frame = arg_frame(args);

	frame.len = DATA_LEN;
	return frame;
}

void send_bytes(int fd, const void *data, size_t len)
{
	if (send(fd, data, len, 0) != (ssize_t)len)
		err(1, "send");
}

void *request_begin(struct request *request, int type, int flags, size_t size)
{
	*request = (struct request){
		.header.nlmsg_len = NLMSG_LENGTH(size),
		.header.nlmsg_type = type,
		.header.nlmsg_flags = NLM_F_REQUEST | flags,
	};
	return request->room;
}

void request_add(struct request *request, int type, const void *data, size_t len)
{
	struct rtattr attr = { .rta_len = RTA_LENGTH(len), .rta_type = type };
	uint8_t *at = request->room + request->header.nlmsg_len - NLMSG_HDRLEN;

	memcpy(mempcpy(at, &attr, sizeof(attr)), data, len);
	request->header.nlmsg_len += RTA_SPACE(len);
}

void check_silent(int rtnl)
{
	struct {
		struct nlmsghdr header;
		struct nlmsgerr error;
	} reply;

	if (recv(rtnl, &reply, sizeof(reply), MSG_DONTWAIT) > 0)
		errx(1, "rtnetlink: %s", strerror(-reply.error.error));
	if (errno != EAGAIN)
		err(1, "rtnetlink");
}
