/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PROBE_H
#define PROBE_H

#include <linux/rtnetlink.h>

#include "../traffic/traffic.h"

/* No control packet is this long, so length alone marks a data frame. */
#define DATA_LEN	200

struct frame {
	uint8_t data[DATA_LEN];
	size_t len;
};

struct request {
	struct nlmsghdr header;
	uint8_t room[128];
};

/* wire.c */
int64_t stamp(void);
/* These take their arguments. A place is NETNS:DEV, and its namespace is entered. */
int arg_device(char ***args);
int arg_sender(char ***args);
void arg_tap(char ***args, struct tap *tap, struct pollfd *fd);
struct frame arg_frame(char ***args);
struct frame arg_data(char ***args);
void send_bytes(int fd, const void *data, size_t len);
void *request_begin(struct request *request, int type, int flags, size_t size);
void request_add(struct request *request, int type, const void *data, size_t len);
/* Requests ask for no acknowledgement, so any answer is an error. */
void check_silent(int rtnl);

/* samples.c */
struct samples {
	int64_t *values;
	size_t count;
};

void samples_add(struct samples *samples, int64_t value);
/* Prints "NAME COUNT MEDIAN P99 WORST", unless there are none. */
void samples_print(const char *name, struct samples *samples);

int trials_main(char **args);
int flood_main(char **args);
int reroute_main(char **args);
int bpf_main(char **args);
int hog_main(char **args);
int gaps_main(char **args);

#endif /* PROBE_H */
