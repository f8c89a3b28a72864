/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RAWNL_H
#define RAWNL_H

#include <netlink/genl/genl.h>

struct request {
	struct nl_msg *msg;
	unsigned int marked;	/* the offset of the attribute written with "^", or 0 */
};

/* Takes @line apart. Exits if it makes no sense. */
struct request request_build(int family, char *line);

void fail_each_allocation(int fd, int family, char *line);

/* A line for each attribute of the header: its set, its name and its comment. */
void print_attributes(void);

#endif /* RAWNL_H */
