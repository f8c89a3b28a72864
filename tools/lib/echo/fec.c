// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "echo/bytes.h"
#include "echo/fec.h"

#define LABEL_SHIFT	12
#define HEX_DIGITS	"0123456789abcdefABCDEF"

/* RFC 8287, section 9.3 */
enum adjacency_type {
	ADJACENCY_UNNUMBERED = 0,
	ADJACENCY_PARALLEL = 1,
	ADJACENCY_IPV4 = 4,
	ADJACENCY_IPV6 = 6,
};

struct fec_kind {
	const char *word;
	enum echo_fec_type type;
	enum echo_protocol protocol;
	bool (*tidy)(const struct fec_kind *kind, struct echo_fec *fec);
	/* These have the words after @word. The second fails if words cannot tell all. */
	bool (*take)(const struct fec_kind *kind, struct mp_parser *p, struct echo_fec *fec);
	bool (*put)(const struct echo_fec *fec, char *buf, size_t room);
};

static const char *const igp_words[] = { [ECHO_IGP_OSPF] = " ospf", [ECHO_IGP_ISIS] = " isis" };

static struct echo_reader reader_of(const struct echo_fec *fec)
{
	return (struct echo_reader){ .left = { fec->value, fec->size } };
}

static bool is_used_up(const struct echo_reader *r)
{
	return !r->overrun && !r->left.size;
}

static struct echo_writer writer_of(struct echo_fec *fec, uint16_t type)
{
	*fec = (struct echo_fec){ .type = type };
	return (struct echo_writer){ .data = fec->value, .room = sizeof(fec->value) };
}

/* RFC 8287, section 7.4: an IGP that is not known stands for any. */
static enum echo_igp read_igp(struct echo_reader *r)
{
	uint8_t igp = read_number(r, 1);

	return igp <= ECHO_IGP_ISIS ? igp : ECHO_IGP_ANY;
}

static enum echo_igp accept_igp(struct mp_parser *p)
{
	return mp_accept(p, "ospf") ? ECHO_IGP_OSPF :
	       mp_accept(p, "isis") ? ECHO_IGP_ISIS : ECHO_IGP_ANY;
}

static bool take_address(struct mp_parser *p, int family, struct neighbour *address)
{
	if (!*p->word || !address_parse(*p->word, address) ||
	    (family && (int)address->family != family))
		return mp_unexpected(p, family == AF_INET ? "an IPv4 address" :
					family ? "an IPv6 address" : "an IPv4 or IPv6 address");
	p->word++;
	return true;
}

static bool take_u16(struct mp_parser *p, uint64_t *number)
{
	return mp_take_number(p, number) &&
	       (*number <= UINT16_MAX ||
		mp_fail(p->err, "%s is out of range: use 0 to %d", MP_SAFE(p->word[-1]), UINT16_MAX));
}

static bool take_keyword(struct mp_parser *p, const char *keyword)
{
	return mp_take_choice(p, (const char *const []){ keyword, NULL }, &(uint32_t){ 0 });
}

static uint8_t hex_byte(const char *digits)
{
	return strtoul((char [3]) { digits[0], digits[1] }, NULL, 16);
}

struct echo_fec echo_nil_fec(uint32_t label)
{
	struct echo_fec fec;
	struct echo_writer w = writer_of(&fec, ECHO_FEC_NIL);

	write_number(&w, label << LABEL_SHIFT, 4);
	fec.size = w.size;
	return fec;
}

static bool tidy_nil(const struct fec_kind *kind __always_unused, struct echo_fec *fec)
{
	struct echo_reader r = reader_of(fec);

	*fec = echo_nil_fec(read_number(&r, 4) >> LABEL_SHIFT);
	return is_used_up(&r);
}

static bool take_nil(const struct fec_kind *kind __always_unused, struct mp_parser *p,
		     struct echo_fec *fec)
{
	uint32_t label = 0;

	if (*p->word && strspn(*p->word, "0123456789") && !mp_take_label(p, MP_LABEL_ANY, &label))
		return false;
	*fec = echo_nil_fec(label);
	return true;
}

static bool put_nil(const struct echo_fec *fec, char *buf, size_t room)
{
	struct echo_reader r = reader_of(fec);
	uint32_t label = read_number(&r, 4) >> LABEL_SHIFT;

	if (label)
		snprintf(buf, room, " %u", label);
	return true;
}

bool echo_fec_is(const struct echo_fec *fec, enum echo_fec_type type)
{
	bool has_twin = type != ECHO_FEC_NIL && type != ECHO_FEC_ADJACENCY;

	return fec->type == type || (has_twin && fec->type == type + 1);
}

struct echo_fec echo_prefix_fec(enum echo_fec_type type, const struct prefix *prefix,
				enum echo_igp igp)
{
	struct prefix trimmed = *prefix;
	struct echo_fec fec;
	struct echo_writer w = writer_of(&fec, type + (prefix->address.family == AF_INET6));

	prefix_trim(&trimmed);
	write_address(&w, &trimmed.address);
	write_number(&w, trimmed.length, 1);
	if (type == ECHO_FEC_SR)
		write_number(&w, igp << 16, 3);
	fec.size = w.size;
	return fec;
}

static bool read_prefix(const struct echo_fec *fec, struct prefix *prefix, enum echo_igp *igp)
{
	static const enum echo_fec_type types[] = { ECHO_FEC_LDP, ECHO_FEC_GENERIC, ECHO_FEC_SR };
	struct echo_reader r = reader_of(fec);

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		if (!echo_fec_is(fec, types[i]))
			continue;
		prefix->address = read_address(&r, fec->type == types[i] ? AF_INET : AF_INET6);
		prefix->length = read_number(&r, 1);
		*igp = types[i] == ECHO_FEC_SR ? read_igp(&r) : ECHO_IGP_ANY;
		read_bytes(&r, types[i] == ECHO_FEC_SR ? 2 : 0);
		return is_used_up(&r) && prefix->length <= 8 * address_size(prefix->address.family);
	}
	return false;
}

bool echo_fec_prefix(const struct echo_fec *fec, struct prefix *prefix)
{
	return read_prefix(fec, prefix, &(enum echo_igp){ 0 });
}

static bool tidy_prefix(const struct fec_kind *kind, struct echo_fec *fec)
{
	struct prefix prefix;
	enum echo_igp igp;

	if (!read_prefix(fec, &prefix, &igp))
		return false;
	*fec = echo_prefix_fec(kind->type, &prefix, igp);
	return true;
}

static bool take_prefix(const struct fec_kind *kind, struct mp_parser *p, struct echo_fec *fec)
{
	enum echo_igp igp = kind->type == ECHO_FEC_SR ? accept_igp(p) : ECHO_IGP_ANY;
	struct prefix prefix;

	if (!prefix_take(p, &prefix))
		return false;
	*fec = echo_prefix_fec(kind->type, &prefix, igp);
	return true;
}

static bool put_prefix(const struct echo_fec *fec, char *buf, size_t room)
{
	struct prefix prefix;
	enum echo_igp igp;

	if (!read_prefix(fec, &prefix, &igp))
		return false;
	snprintf(buf, room, "%s %s", igp_words[igp] ?: "", PREFIX_TEXT(&prefix));
	return true;
}

static size_t node_size(enum echo_igp igp)
{
	return igp == ECHO_IGP_ISIS ? ECHO_NODE_SIZE : sizeof(struct in_addr);
}

struct echo_fec echo_adjacency_fec(const struct echo_adjacency *adjacency)
{
	static const uint8_t nobody[ECHO_NODE_SIZE];
	int family = adjacency->local.family;
	struct echo_fec fec;
	struct echo_writer w = writer_of(&fec, ECHO_FEC_ADJACENCY);

	write_number(&w, family == AF_INET ? ADJACENCY_IPV4 :
			 family ? ADJACENCY_IPV6 : ADJACENCY_PARALLEL, 1);
	write_number(&w, adjacency->igp << 16, 3);
	write_address(&w, &adjacency->local);
	write_address(&w, &adjacency->remote);
	write_number(&w, 0, family ? 0 : 8);
	write_bytes(&w, adjacency->igp ? adjacency->advertiser : nobody, node_size(adjacency->igp));
	write_bytes(&w, adjacency->igp ? adjacency->receiver : nobody, node_size(adjacency->igp));
	fec.size = w.size;
	return fec;
}

bool echo_fec_adjacency(const struct echo_fec *fec, struct echo_adjacency *adjacency)
{
	struct echo_reader r = reader_of(fec);
	uint8_t type = read_number(&r, 1);
	int family = type == ADJACENCY_IPV4 ? AF_INET : type == ADJACENCY_IPV6 ? AF_INET6 : 0;
	struct echo_bytes advertiser, receiver;

	if (fec->type != ECHO_FEC_ADJACENCY || (!family && type > ADJACENCY_PARALLEL))
		return false;
	*adjacency = (struct echo_adjacency){ .igp = read_igp(&r) };
	read_bytes(&r, family ? 2 : 2 + 8);
	adjacency->local = read_address(&r, family);
	adjacency->remote = read_address(&r, family);
	advertiser = read_bytes(&r, node_size(adjacency->igp));
	receiver = read_bytes(&r, node_size(adjacency->igp));
	memcpy(adjacency->advertiser, advertiser.data, advertiser.size);
	memcpy(adjacency->receiver, receiver.data, receiver.size);
	return is_used_up(&r);
}

static bool tidy_adjacency(const struct fec_kind *kind __always_unused, struct echo_fec *fec)
{
	struct echo_adjacency adjacency;

	if (!echo_fec_adjacency(fec, &adjacency))
		return false;
	/* The identifiers of an unnumbered link would be lost. */
	if (fec->value[0] != ADJACENCY_UNNUMBERED)
		*fec = echo_adjacency_fec(&adjacency);
	return true;
}

bool echo_system_id_parse(const char *text, uint8_t id[ECHO_NODE_SIZE])
{
	for (int i = 0; i < ECHO_NODE_SIZE; i += 2, text += 4) {
		if ((i && *text++ != '.') || strspn(text, HEX_DIGITS) != 4)
			return false;
		id[i] = hex_byte(text);
		id[i + 1] = hex_byte(text + 2);
	}
	return true;
}

static bool take_node(struct mp_parser *p, enum echo_igp igp, uint8_t node[ECHO_NODE_SIZE])
{
	struct neighbour id;

	if (igp == ECHO_IGP_OSPF)
		return take_address(p, AF_INET, &id) && memcpy(node, &id.v4, sizeof(id.v4));
	if (!*p->word || !echo_system_id_parse(*p->word, node) || (*p->word)[ECHO_SYSTEM_ID_LENGTH])
		return mp_unexpected(p, "a system ID such as 0000.0000.0001");
	p->word++;
	return true;
}

static bool take_adjacency(const struct fec_kind *kind __always_unused, struct mp_parser *p,
			   struct echo_fec *fec)
{
	struct echo_adjacency a = { 0 };

	if (!take_address(p, AF_UNSPEC, &a.local) || !take_address(p, a.local.family, &a.remote))
		return false;
	a.igp = accept_igp(p);
	if (a.igp && !(take_node(p, a.igp, a.advertiser) && take_node(p, a.igp, a.receiver)))
		return false;
	*fec = echo_adjacency_fec(&a);
	return true;
}

static const char *node_text(char *buf, enum echo_igp igp, const uint8_t *id)
{
	if (igp == ECHO_IGP_OSPF)
		sprintf(buf, " %u.%u.%u.%u", id[0], id[1], id[2], id[3]);
	else if (igp == ECHO_IGP_ISIS)
		sprintf(buf, " %02x%02x.%02x%02x.%02x%02x", id[0], id[1], id[2], id[3], id[4], id[5]);
	return buf;
}

static bool put_adjacency(const struct echo_fec *fec, char *buf, size_t room)
{
	struct echo_adjacency a;

	if (!echo_fec_adjacency(fec, &a) || !a.local.family)
		return false;
	snprintf(buf, room, " %s %s%s%s%s", ADDRESS_TEXT(&a.local), ADDRESS_TEXT(&a.remote),
		 igp_words[a.igp] ?: "", node_text(MP_BUF, a.igp, a.advertiser),
		 node_text(MP_BUF, a.igp, a.receiver));
	return true;
}

/* RFC 3209, section 4.6: the session and the sender that name an LSP. */
struct rsvp_lsp {
	struct neighbour end, extended, sender;
	uint64_t tunnel, lsp;
};

static struct echo_fec rsvp_fec(const struct rsvp_lsp *lsp)
{
	struct echo_fec fec;
	struct echo_writer w = writer_of(&fec, ECHO_FEC_RSVP + (lsp->end.family == AF_INET6));

	write_address(&w, &lsp->end);
	write_number(&w, lsp->tunnel, 4);
	write_address(&w, &lsp->extended);
	write_address(&w, &lsp->sender);
	write_number(&w, lsp->lsp, 4);
	fec.size = w.size;
	return fec;
}

static bool read_rsvp(const struct echo_fec *fec, struct rsvp_lsp *lsp)
{
	int family = fec->type == ECHO_FEC_RSVP ? AF_INET : AF_INET6;
	struct echo_reader r = reader_of(fec);

	lsp->end = read_address(&r, family);
	lsp->tunnel = read_number(&r, 4) & UINT16_MAX;
	lsp->extended = read_address(&r, family);
	lsp->sender = read_address(&r, family);
	lsp->lsp = read_number(&r, 4) & UINT16_MAX;
	return is_used_up(&r);
}

static bool tidy_rsvp(const struct fec_kind *kind __always_unused, struct echo_fec *fec)
{
	struct rsvp_lsp lsp;

	if (!read_rsvp(fec, &lsp))
		return false;
	*fec = rsvp_fec(&lsp);
	return true;
}

static bool take_rsvp(const struct fec_kind *kind __always_unused, struct mp_parser *p,
		      struct echo_fec *fec)
{
	struct rsvp_lsp lsp;

	if (!take_address(p, AF_UNSPEC, &lsp.end) ||
	    !take_keyword(p, "tunnel") || !take_u16(p, &lsp.tunnel) ||
	    !take_keyword(p, "extended") || !take_address(p, lsp.end.family, &lsp.extended) ||
	    !take_keyword(p, "sender") || !take_address(p, lsp.end.family, &lsp.sender) ||
	    !take_keyword(p, "id") || !take_u16(p, &lsp.lsp))
		return false;
	*fec = rsvp_fec(&lsp);
	return true;
}

static bool put_rsvp(const struct echo_fec *fec, char *buf, size_t room)
{
	struct rsvp_lsp lsp;

	if (!read_rsvp(fec, &lsp))
		return false;
	snprintf(buf, room, " %s tunnel %u extended %s sender %s id %u", ADDRESS_TEXT(&lsp.end),
		 (unsigned int)lsp.tunnel, ADDRESS_TEXT(&lsp.extended), ADDRESS_TEXT(&lsp.sender),
		 (unsigned int)lsp.lsp);
	return true;
}

/* A prefix alone is one of the first kind. */
static const struct fec_kind kinds[] = {
	{ "generic", ECHO_FEC_GENERIC, ECHO_PROTOCOL_UNKNOWN, tidy_prefix, take_prefix, put_prefix },
	{ "ldp", ECHO_FEC_LDP, ECHO_PROTOCOL_LDP, tidy_prefix, take_prefix, put_prefix },
	{ "sr", ECHO_FEC_SR, ECHO_PROTOCOL_UNKNOWN, tidy_prefix, take_prefix, put_prefix },
	{ "adjacency", ECHO_FEC_ADJACENCY, ECHO_PROTOCOL_UNKNOWN, tidy_adjacency, take_adjacency,
	  put_adjacency },
	{ "rsvp", ECHO_FEC_RSVP, ECHO_PROTOCOL_RSVP, tidy_rsvp, take_rsvp, put_rsvp },
	{ "nil", ECHO_FEC_NIL, ECHO_PROTOCOL_UNKNOWN, tidy_nil, take_nil, put_nil },
};

static const struct fec_kind *kind_of(const struct echo_fec *fec)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (echo_fec_is(fec, kinds[i].type))
			return &kinds[i];
	return NULL;
}

bool echo_fec_is_known(const struct echo_fec *fec)
{
	return kind_of(fec);
}

enum echo_protocol echo_fec_protocol(const struct echo_fec *fec)
{
	struct echo_adjacency adjacency;
	enum echo_igp igp = ECHO_IGP_ANY;
	struct prefix prefix;

	if (echo_fec_adjacency(fec, &adjacency))
		igp = adjacency.igp;
	else
		read_prefix(fec, &prefix, &igp);
	if (igp)
		return igp == ECHO_IGP_OSPF ? ECHO_PROTOCOL_OSPF : ECHO_PROTOCOL_ISIS;
	return kind_of(fec) ? kind_of(fec)->protocol : ECHO_PROTOCOL_UNKNOWN;
}

bool echo_fec_tidy(struct echo_fec *fec)
{
	const struct fec_kind *kind = kind_of(fec);

	return !kind || kind->tidy(kind, fec);
}

static bool adjacency_means(const struct echo_adjacency *asked, const struct echo_adjacency *own)
{
	if (asked->local.family && !(neighbour_same_address(&asked->local, &own->local) &&
				     neighbour_same_address(&asked->remote, &own->remote)))
		return false;
	return !asked->igp || !own->igp ||
	       (asked->igp == own->igp && !memcmp(asked->advertiser, own->advertiser, ECHO_NODE_SIZE) &&
		!memcmp(asked->receiver, own->receiver, ECHO_NODE_SIZE));
}

bool echo_fec_means(const struct echo_fec *asked, const struct echo_fec *own)
{
	struct echo_adjacency asked_link, own_link;
	struct prefix asked_prefix, own_prefix;
	enum echo_igp asked_igp, own_igp;

	if (asked->type != own->type && !echo_fec_is(asked, ECHO_FEC_GENERIC))
		return false;
	if (read_prefix(asked, &asked_prefix, &asked_igp))
		return read_prefix(own, &own_prefix, &own_igp) &&
		       prefix_same(&asked_prefix, &own_prefix) &&
		       (!asked_igp || !own_igp || asked_igp == own_igp);
	if (echo_fec_adjacency(asked, &asked_link))
		return echo_fec_adjacency(own, &own_link) && adjacency_means(&asked_link, &own_link);
	return asked->size == own->size && !memcmp(asked->value, own->value, asked->size);
}

static bool take_raw(struct mp_parser *p, struct echo_fec *fec)
{
	uint64_t type;
	size_t digits;

	if (!take_u16(p, &type))
		return false;
	digits = *p->word ? strlen(*p->word) : 0;
	if (!digits || digits % 2 || strspn(*p->word, HEX_DIGITS) != digits)
		return mp_unexpected(p, "pairs of hexadecimal digits");
	if (digits > 2 * ECHO_FEC_SIZE)
		return mp_fail(p->err, "a FEC has at most %d bytes", ECHO_FEC_SIZE);

	*fec = (struct echo_fec){ .type = type, .size = digits / 2 };
	for (size_t i = 0; i < fec->size; i++)
		fec->value[i] = hex_byte(*p->word + 2 * i);
	p->word++;
	return echo_fec_tidy(fec) ||
	       mp_fail(p->err, "that is not the value of a FEC of type %u", (unsigned int)type);
}

bool echo_fec_take(struct mp_parser *p, struct echo_fec *fec)
{
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (mp_accept(p, kinds[i].word))
			return kinds[i].take(&kinds[i], p, fec);
	if (mp_accept(p, "type"))
		return take_raw(p, fec);
	if (*p->word && strpbrk(*p->word, ".:"))
		return kinds->take(kinds, p, fec);
	return mp_unexpected(p, "a FEC: a prefix, generic, ldp, sr, adjacency, rsvp, nil or type");
}

const char *echo_fec_text(char *buf, const struct echo_fec *fec)
{
	const struct fec_kind *kind = kind_of(fec);
	char *end = stpcpy(buf, kind ? kind->word : "");

	if (kind && kind->put(fec, end, buf + ECHO_FEC_TEXT_SIZE - end))
		return buf;
	end = buf + sprintf(buf, "type %u ", fec->type);
	for (size_t i = 0; i < fec->size; i++)
		end += sprintf(end, "%02x", fec->value[i]);
	return buf;
}
