// SPDX-License-Identifier: GPL-2.0-only
/*
 * Write frames to PREFIX.pcap, and to PREFIX.hex as "NANOSECONDS DEV in|out HEX".
 * Print "ok" on starting, and again after COUNT frames or a signal.
 */
#include <fnmatch.h>

#include "traffic.h"

#define PCAP_MAGIC_NSEC		0xa1b23c4d
#define PCAP_LINK_ETHERNET	1

struct frame {
	int64_t time;
	size_t order, len;
	const char *dev;
	bool outgoing;
	uint8_t *data;
	char *hex;
};

static struct frame *frames;
static size_t frame_count;

static void keep(const struct tap *tap, const struct packet *p, const char *glob)
{
	static const char digits[] = "0123456789abcdef";
	char *hex = calloc(2 * p->len + 1, 1);
	uint8_t *data;

	if (!hex)
		err(1, "calloc");
	for (size_t i = 0; i < p->len; i++) {
		hex[2 * i] = digits[p->data[i] >> 4];
		hex[2 * i + 1] = digits[p->data[i] & 15];
	}
	if (glob && fnmatch(glob, hex, 0)) {
		free(hex);
		return;
	}

	data = malloc(p->len);
	if (!data)
		err(1, "malloc");
	frames = grow(frames, frame_count, sizeof(*frames));
	frames[frame_count] = (struct frame){
		.time = p->time,
		.order = frame_count,
		.len = p->len,
		.dev = tap->name,
		.outgoing = p->outgoing,
		.data = memcpy(data, p->data, p->len),
		.hex = hex,
	};
	frame_count++;
}

static int by_time(const void *left, const void *right)
{
	const struct frame *a = left, *b = right;

	if (a->time != b->time)
		return a->time < b->time ? -1 : 1;
	return (a->order > b->order) - (a->order < b->order);
}

static FILE *create(const char *prefix, const char *suffix)
{
	char path[4096];
	FILE *file;

	snprintf(path, sizeof(path), "%s.%s", prefix, suffix);
	file = fopen(path, "w");
	if (!file)
		err(1, "%s", path);
	return file;
}

static void write_files(const char *prefix, size_t count)
{
	const struct {
		uint32_t magic;
		uint16_t major, minor;
		uint32_t reserved[2], snap_len, link;
	} header = { PCAP_MAGIC_NSEC, 2, 4, {}, MAX_FRAME, PCAP_LINK_ETHERNET };
	FILE *pcap = create(prefix, "pcap"), *hex = create(prefix, "hex");

	fwrite(&header, sizeof(header), 1, pcap);
	for (const struct frame *f = frames; f < frames + count; f++) {
		uint32_t record[] = { f->time / NSEC_PER_SEC, f->time % NSEC_PER_SEC, f->len, f->len };

		fwrite(record, sizeof(record), 1, pcap);
		fwrite(f->data, f->len, 1, pcap);
		fprintf(hex, "%lld %s %s %s\n", (long long)f->time, f->dev,
			f->outgoing ? "out" : "in", f->hex);
	}
	if (fclose(pcap) || fclose(hex))
		err(1, "%s", prefix);
}

int capture_main(char **args)
{
	const char *prefix = arg_text(&args), *glob = NULL;
	static struct packet packet;
	struct pollfd fds[MAX_TAPS];
	struct tap taps[MAX_TAPS];
	size_t limit = SIZE_MAX;
	bool both = false;
	int count;

	for (;;) {
		if (arg_is(&args, "both"))
			both = true;
		else if (arg_is(&args, "match"))
			glob = arg_text(&args);
		else if (arg_is(&args, "count"))
			limit = arg_number(&args, INT32_MAX);
		else
			break;
	}
	count = taps_open(args, taps, fds, both);
	setvbuf(stdout, NULL, _IOLBF, 0);
	puts("ok");

	while (!stopping && frame_count < limit) {
		wait_until(fds, count, NEVER);
		for (int i = 0; i < count; i++)
			while (tap_read(&taps[i], &packet))
				keep(&taps[i], &packet, glob);
	}
	for (int i = 0; i < count; i++)
		tap_check(&taps[i]);

	qsort(frames, frame_count, sizeof(*frames), by_time);
	write_files(prefix, frame_count < limit ? frame_count : limit);
	puts("ok");
	return 0;
}
