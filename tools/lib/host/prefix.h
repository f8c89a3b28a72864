/* SPDX-License-Identifier: GPL-2.0-only */
/* IPv4 and IPv6 prefixes, and addresses as text. An address is a neighbour without a device. */
#ifndef PREFIX_H
#define PREFIX_H

#include "host/interfaces.h"
#include "text/values.h"
#include "text/words.h"

struct prefix {
	struct neighbour address;
	unsigned int length;
};

/* 4, 16, or 0 for any other family. */
static inline unsigned int address_size(int family)
{
	return family == AF_INET ? sizeof(struct in_addr) :
	       family == AF_INET6 ? sizeof(struct in6_addr) : 0;
}

struct neighbour address_from(int family, const void *bytes);

/* False, and no change, unless @text is an address. */
bool address_parse(const char *text, struct neighbour *address);
const char *address_text(char *buf, const struct neighbour *address);
#define ADDRESS_TEXT(address)	address_text(MP_BUF, address)

/* Clears the bits beyond the length, which must fit the family. */
void prefix_trim(struct prefix *prefix);
bool prefix_same(const struct prefix *a, const struct prefix *b);
bool prefix_has(const struct prefix *prefix, const struct neighbour *address);

/* Takes ADDRESS/LENGTH, or an address alone for a host. It does not trim. */
bool prefix_parse(const char *text, struct prefix *prefix);
/* The same, of the next word, which must have no bits set beyond its length. */
bool prefix_take(struct mp_parser *p, struct prefix *prefix);
const char *prefix_text(char *buf, const struct prefix *prefix);
#define PREFIX_TEXT(prefix)	prefix_text(MP_BUF, prefix)

/* Whether it is one of the router's addresses, or the subnet of one. */
bool prefix_is_local(const struct interfaces *ifs, const struct prefix *prefix);

/* The first global address of that family on an interface, or NULL. Index 0 is the loopback's. */
const struct neighbour *global_address_on(const struct interfaces *ifs, int index, int family);

/* The own one on the subnet of @address, or NULL. It is on that interface, unless @index is 0. */
const struct neighbour *own_address_towards(const struct interfaces *ifs, int index,
					    const struct neighbour *address);

union socket_address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

/* Returns its size. @index is the interface, which only a link-local address needs. */
socklen_t socket_address_set(union socket_address *to, const struct neighbour *address, uint16_t port,
			     int index);
struct neighbour socket_address_get(const union socket_address *from);

#endif /* PREFIX_H */
