/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RAWNL_H
#define RAWNL_H

#include <netlink/genl/genl.h>
#include <stdbool.h>

struct request {
	struct nl_msg *msg;
	unsigned int marked;	/* the offset of the attribute written with "^", or 0 */
};

/* Takes @line apart. Exits if it makes no sense. */
struct request request_build(int family, char *line);

void fail_each_allocation(int fd, int family, char *line);

/* An enumerator of the header, in lower case and without "MPROT_". */
struct name {
	const char *text;
	int value;
	const char *comment;
};

/* The value of FIRST_SECOND_THIRD or, if there is none, of SECOND_THIRD. Exits if neither is. */
int name_value(const char *first, const char *second, const char *third);
/* The one with @value whose name starts with FIRSTSECOND_, less that prefix. Exits if none is. */
struct name name_of(const char *first, const char *second, int value);
/* The set of the attributes in the nest that is called @attr. */
const char *nested_set(const char *attr);

/* With @settings_only, it leaves out an event's time and all state but OWNERS. */
void print_message(struct nlmsghdr *header, bool settings_only);

/* Returns the socket. */
int listener_open(const char *group);
/* Returns 0, EAGAIN or ENOBUFS. The event lasts until the next call. */
int listener_next(int fd, struct nlmsghdr **event);

void print_module_policies(struct nl_sock *sock, int family);
void print_spec_policies(void);

/* A line for each attribute of the header: its set, its name and its comment. */
void print_attributes(void);

#endif /* RAWNL_H */
