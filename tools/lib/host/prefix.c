// SPDX-License-Identifier: GPL-2.0-only
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "host/prefix.h"

struct neighbour address_from(int family, const void *bytes)
{
	struct neighbour address = { .v6 = IN6ADDR_ANY_INIT };

	neighbour_set_address(&address, family, bytes, address_size(family));
	return address;
}

bool address_parse(const char *text, struct neighbour *address)
{
	int family = strchr(text, ':') ? AF_INET6 : AF_INET;
	struct in6_addr bytes;

	if (inet_pton(family, text, &bytes) != 1)
		return false;
	*address = address_from(family, &bytes);
	return true;
}

const char *address_text(char *buf, const struct neighbour *address)
{
	return inet_ntop(address->family, &address->v6, buf, MP_TEXT_SIZE) ?: "?";
}

void prefix_trim(struct prefix *prefix)
{
	uint8_t *bytes = prefix->address.v6.s6_addr;
	unsigned int whole = prefix->length / 8;

	if (whole >= sizeof(struct in6_addr))
		return;
	bytes[whole] &= 0xff00 >> prefix->length % 8;
	memset(bytes + whole + 1, 0, sizeof(struct in6_addr) - whole - 1);
}

bool prefix_same(const struct prefix *a, const struct prefix *b)
{
	return a->length == b->length && neighbour_same_address(&a->address, &b->address);
}

bool prefix_has(const struct prefix *prefix, const struct neighbour *address)
{
	struct prefix own = *prefix, other = { *address, prefix->length };

	prefix_trim(&own);
	prefix_trim(&other);
	return prefix_same(&own, &other);
}

bool prefix_parse(const char *text, struct prefix *prefix)
{
	char address[INET6_ADDRSTRLEN] = "";
	size_t len = strcspn(text, "/");
	unsigned int longest;

	if (len >= sizeof(address) || !address_parse(memcpy(address, text, len), &prefix->address))
		return false;
	longest = 8 * address_size(prefix->address.family);
	prefix->length = longest;
	if (!text[len])
		return true;

	text += len + 1;
	len = strspn(text, "0123456789");
	if (!len || len > 3 || text[len])
		return false;
	prefix->length = atoi(text);
	return prefix->length <= longest;
}

bool prefix_take(struct mp_parser *p, struct prefix *prefix)
{
	struct prefix trimmed;

	if (!*p->word || !prefix_parse(*p->word, prefix))
		return mp_unexpected(p, "a prefix such as 192.0.2.1/32");
	trimmed = *prefix;
	prefix_trim(&trimmed);
	if (!prefix_same(prefix, &trimmed))
		return mp_fail(p->err, "%s has bits set beyond its length: the prefix is %s",
			       MP_SAFE(*p->word), PREFIX_TEXT(&trimmed));
	p->word++;
	return true;
}

const char *prefix_text(char *buf, const struct prefix *prefix)
{
	snprintf(buf, MP_TEXT_SIZE, "%s/%u", ADDRESS_TEXT(&prefix->address), prefix->length);
	return buf;
}

bool prefix_is_local(const struct interfaces *ifs, const struct prefix *prefix)
{
	if (prefix->length == 8 * address_size(prefix->address.family))
		return interfaces_have_address(ifs, &prefix->address);
	mp_for_each(subnet, &ifs->subnets)
		if (subnet->length == prefix->length && prefix_has(prefix, &subnet->prefix))
			return true;
	return false;
}

static bool is_global(const struct neighbour *address)
{
	if (address->family == AF_INET)
		return ntohl(address->v4.s_addr) >> IN_CLASSA_NSHIFT != IN_LOOPBACKNET;
	return !IN6_IS_ADDR_LOOPBACK(&address->v6) && !IN6_IS_ADDR_LINKLOCAL(&address->v6);
}

const struct neighbour *global_address_on(const struct interfaces *ifs, int index, int family)
{
	mp_for_each(subnet, &ifs->subnets)
		if (subnet->index == (index ?: LOOPBACK_INDEX) && (int)subnet->own.family == family &&
		    is_global(&subnet->own))
			return &subnet->own;
	return NULL;
}

const struct neighbour *own_address_towards(const struct interfaces *ifs, int index,
					    const struct neighbour *address)
{
	mp_for_each(subnet, &ifs->subnets)
		if ((!index || subnet->index == index) &&
		    prefix_has(&(struct prefix){ subnet->prefix, subnet->length }, address))
			return &subnet->own;
	return NULL;
}

socklen_t socket_address_set(union socket_address *to, const struct neighbour *address, uint16_t port,
			     int index)
{
	if (address->family == AF_INET) {
		to->v4 = (struct sockaddr_in){
			.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = address->v4
		};
		return sizeof(to->v4);
	}
	to->v6 = (struct sockaddr_in6){
		.sin6_family = AF_INET6, .sin6_port = htons(port), .sin6_addr = address->v6,
		.sin6_scope_id = IN6_IS_ADDR_LINKLOCAL(&address->v6) ? index : 0,
	};
	return sizeof(to->v6);
}

struct neighbour socket_address_get(const union socket_address *from)
{
	return from->any.sa_family == AF_INET ? address_from(AF_INET, &from->v4.sin_addr) :
						address_from(AF_INET6, &from->v6.sin6_addr);
}
