/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TRAFFIC_H
#define TRAFFIC_H

#include <err.h>
#include <errno.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define MAX_FRAME	(1 << 17)
#define MAX_TAPS	64
#define FLOW_NAME	16
#define NEVER		INT64_MAX

#define NSEC_PER_USEC	1000LL
#define NSEC_PER_MSEC	1000000LL
#define NSEC_PER_SEC	1000000000LL

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

/* Starts the payload of every packet of a flow. A pattern follows, up to @size. */
struct marker {
	uint8_t magic[4];
	uint32_t seq;
	uint32_t size;
	char flow[FLOW_NAME];
};

/* A place to receive at: a device, or a UDP socket. */
struct tap {
	const char *name;
	const char *netns;
	int fd;
	bool udp;
	bool ethernet;
};

struct packet {
	uint8_t data[MAX_FRAME];
	size_t len;
	int64_t time;		/* ns of CLOCK_REALTIME, stamped by the kernel */
	uint16_t protocol;
	int vlan;		/* or -1 */
	int ttl;		/* at a UDP socket */
	int family;		/* at a UDP socket */
	bool outgoing;
};

/* args.c */
bool arg_is(char ***args, const char *word);
char *arg_text(char ***args);
long long arg_number(char ***args, long long max);
long long parse_number(const char *text, long long max);
union address parse_address(const char *text, uint16_t port);
size_t parse_hex(const char *text, uint8_t *out, size_t room);

/* system.c */
extern sig_atomic_t stopping;
void catch_stop(void);
void wait_until(struct pollfd *fds, int count, int64_t deadline);
int64_t now(void);
void take_priority(int level);
void enter_netns(const char *name);
int open_socket(int family, int type);
void set_option(int fd, int level, int name, int value);
int device_index(const char *name);
void *grow(void *array, size_t count, size_t size);

/* packet.c */
uint16_t checksum(const void *data, size_t len, uint32_t sum);
void marker_write(uint8_t *payload, size_t size, const char *flow, uint32_t seq);
bool marker_read(const struct packet *p, struct marker *marker, bool *intact);
void describe(const struct tap *tap, const struct packet *p, bool detail, char *out, size_t room);

/* tap.c */
int taps_open(char **specs, struct tap *taps, struct pollfd *fds, bool outgoing);
bool tap_read(const struct tap *tap, struct packet *p);
void tap_check(const struct tap *tap);

/* tally.c */
const char *tally_add(const struct tap *tap, const struct packet *p, bool apart);
void tally_report(void);

int send_main(char **args);
int listen_main(char **args);
int capture_main(char **args);
int tcp_main(char **args);
int tun_main(char **args);
int answer_main(char **args);
int bfdd_main(char **args);
int mesh_main(char **args);
int vty_main(char **args);

#endif /* TRAFFIC_H */
