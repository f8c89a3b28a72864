// SPDX-License-Identifier: GPL-2.0-only
/*
 * Cause a fault, again and again, and time the first data frame on the backup.
 * Without data, time the first labelled frame of any kind: a notification.
 */
#include <linux/if_packet.h>
#include <linux/mpls.h>
#include <net/ethernet.h>

#include "probe.h"

#define PATIENCE	(20 * NSEC_PER_SEC)
/* BFD sends once a second until it is Up, and only then does a cut fail it. */
#define TIME_TO_COME_UP	(3 * NSEC_PER_SEC)

/*
 * The tester shares its CPU with the router. So after a trigger it sends one
 * frame at once, and the next ones ever further apart: a late switch is
 * overstated by a sixteenth at most, or by MIN_GAP.
 */
#define MIN_GAP		(50 * NSEC_PER_USEC)
#define GAP_SHARE	16
#define UNDETECTED_GAP	(200 * NSEC_PER_USEC)

/* The kernel holds a link event back until a second after the one before. */
#define LINKWATCH_PERIOD NSEC_PER_SEC

/* A cut is between PEER and the router's working link, or between PEER and OTHER. */
enum { WORKING, BACKUP, PEER, OTHER, TAPS };

static struct tap taps[TAPS];
static struct pollfd fds[TAPS] = { [PEER].fd = -1, [OTHER].fd = -1 };
static struct packet packet;

static struct frame data, fail_frame, repair_frame;
static int data_fd = -1, fault_fd, device, decoy, near = WORKING;
static enum { FRAMES, CARRIER, CUT } fault;
static bool failed;

/* When each was first seen, or 0. */
static int64_t arrival[TAPS], detection, departure;

/* BFD over UDP and IPv4, or on a link's G-ACh. */
static bool is_bfd_down(void)
{
	bool udp = packet.protocol == ETH_P_IP;
	size_t at = ETH_HLEN + (udp ? 28 : 8);

	if (packet.len < at + 24)
		return false;
	if (udp ? memcmp(packet.data + at - 6, "\x0e\xc8", 2) :
		  memcmp(packet.data + at - 4, "\x10\x00\x00\x07", 4))
		return false;
	return packet.data[at + 1] >> 6 == 1;
}

/* Where no tap sees it leave, the time counts from before the system call that sends it. */
static bool is_trigger(void)
{
	return packet.outgoing && packet.len == fail_frame.len &&
	       !memcmp(packet.data, fail_frame.data, packet.len);
}

static bool is_awaited(void)
{
	return packet.protocol == ETH_P_MPLS_UC && (data_fd < 0 || packet.len >= DATA_LEN);
}

/* For a silent cut the tester is the wire between the router and its peer. */
static void relay(int from)
{
	if (!failed)
		send_bytes(taps[from == PEER ? near : PEER].fd, packet.data, packet.len);
	else if (from == near && !detection && is_bfd_down())
		detection = packet.time;
}

static void receive(int64_t deadline)
{
	wait_until(fds, TAPS, deadline);
	for (int i = 0; i < TAPS; i++) {
		while (fds[i].revents && tap_read(&taps[i], &packet)) {
			if (is_trigger())
				departure = packet.time;
			else if (is_awaited())
				arrival[i] = arrival[i] ?: packet.time;
			else if (fault == CUT && (i == PEER || i == near) && !packet.outgoing)
				relay(i);
		}
	}
}

static void rest(int64_t time)
{
	for (int64_t end = now() + time; now() < end;)
		receive(end);
}

static int64_t next_gap(int64_t since)
{
	int64_t gap = (stamp() - (detection ?: since)) / GAP_SHARE;

	if (failed && fault == CUT && !detection)
		return UNDETECTED_GAP;
	return gap < MIN_GAP ? MIN_GAP : gap;
}

static int64_t await(int tap, int64_t since)
{
	while (!arrival[tap]) {
		int64_t next, known = detection;

		if (data_fd >= 0)
			send_bytes(data_fd, data.data, data.len);
		next = now() + next_gap(since);
		do {
			receive(next);
		} while (!arrival[tap] && detection == known && now() < next);

		if (stamp() - since > PATIENCE)
			errx(1, "nothing came out at %s", taps[tap].name);
	}
	return arrival[tap];
}

static void set_carrier(int index, uint8_t on)
{
	struct request request;
	struct ifinfomsg *link = request_begin(&request, RTM_SETLINK, 0, sizeof(*link));

	link->ifi_index = index;
	request_add(&request, IFLA_CARRIER, &on, sizeof(on));
	send_bytes(fault_fd, &request, request.header.nlmsg_len);
}

static void repair(void)
{
	failed = false;
	detection = 0;
	arrival[WORKING] = 0;

	if (fault == FRAMES) {
		send_bytes(fault_fd, repair_frame.data, repair_frame.len);
	} else if (fault == CARRIER) {
		set_carrier(device, true);
		set_carrier(decoy, true);
		rest(5 * LINKWATCH_PERIOD / 2);
		set_carrier(decoy, false);
		check_silent(fault_fd);
	}
	if (data_fd >= 0)
		await(WORKING, stamp());
}

static int64_t cause_fault(void)
{
	int64_t start = stamp();

	failed = true;
	arrival[BACKUP] = 0;
	if (fault == FRAMES)
		send_bytes(fault_fd, fail_frame.data, fail_frame.len);
	else if (fault == CARRIER)
		set_carrier(device, false);
	return start;
}

/* Use the labels below the data's own too, so that a router that caches flows has them all. */
static void sweep(long long labels)
{
	struct frame frame = data;
	uint32_t entry;

	while (--labels > 0) {
		memcpy(&entry, frame.data + ETH_HLEN, sizeof(entry));
		entry = htonl(ntohl(entry) - (1 << MPLS_LS_LABEL_SHIFT));
		memcpy(frame.data + ETH_HLEN, &entry, sizeof(entry));
		send_bytes(data_fd, frame.data, frame.len);
		rest(UNDETECTED_GAP);
	}
}

/* A router that is on its backup already would seem very quick. */
static void check_unswitched(void)
{
	if (data_fd < 0)
		return;

	arrival[WORKING] = 0;
	arrival[BACKUP] = 0;
	await(WORKING, stamp());
	if (arrival[BACKUP])
		errx(1, "traffic was on the backup before the fault");
}

static void parse_fault(char ***args)
{
	if (arg_is(args, "frames")) {
		fault = FRAMES;
		fault_fd = arg_sender(args);
		fail_frame = arg_frame(args);
		repair_frame = arg_frame(args);
	} else if (arg_is(args, "carrier")) {
		fault = CARRIER;
		device = arg_device(args);
		decoy = arg_device(args);
		fault_fd = open_socket(AF_NETLINK, SOCK_RAW);
	} else if (arg_is(args, "cut")) {
		fault = CUT;
		arg_tap(args, &taps[PEER], &fds[PEER]);
		if (arg_is(args, "from")) {
			near = OTHER;
			arg_tap(args, &taps[OTHER], &fds[OTHER]);
		}
	} else {
		errx(1, "\"%s\" is no fault", arg_text(args));
	}
}

int trials_main(char **args)
{
	struct samples detections = {}, switches = {}, outages = {};
	long long count = arg_number(&args, INT32_MAX), labels = 1;
	int64_t pause = NSEC_PER_MSEC;

	while (*args) {
		if (arg_is(&args, "rest")) {
			pause = arg_number(&args, INT32_MAX) * NSEC_PER_USEC;
		} else if (arg_is(&args, "sweep")) {
			labels = arg_number(&args, INT32_MAX);
		} else if (arg_is(&args, "data")) {
			data_fd = arg_sender(&args);
			set_option(data_fd, SOL_PACKET, PACKET_QDISC_BYPASS, 1);
			data = arg_data(&args);
		} else if (arg_is(&args, "working")) {
			arg_tap(&args, &taps[WORKING], &fds[WORKING]);
		} else if (arg_is(&args, "backup")) {
			arg_tap(&args, &taps[BACKUP], &fds[BACKUP]);
		} else {
			parse_fault(&args);
		}
	}

	take_priority(90);
	if (fault == CUT)
		rest(TIME_TO_COME_UP);
	while (count--) {
		int64_t start, end;

		repair();
		sweep(labels);
		rest(pause);
		check_unswitched();
		/* At any point of the router's own cycles. */
		rest(pause * drand48());

		start = cause_fault();
		end = await(BACKUP, start);
		if (departure > start)
			start = departure;
		samples_add(fault == FRAMES ? &switches : &outages, end - start);
		if (detection && detection < end) {
			samples_add(&detections, detection - start);
			samples_add(&switches, end - detection);
		}
		rest(pause);
	}
	repair();

	samples_print("detection", &detections);
	samples_print("switch", &switches);
	samples_print("outage", &outages);
	return 0;
}
