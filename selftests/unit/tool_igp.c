// SPDX-License-Identifier: GPL-2.0-only
/*
 * The readers of FRR's output. frr/ has what it printed, with some members left out. The other
 * texts are made up, in the forms that the sources of FRR 8.4.4 and 10.3 print.
 *
 *	pe1 - p1 - p3 - pe2		The network of the files ospf-area, isis-level and ldp-peers,
 *	  \   |    |    /		seen from pe1. The routers are 192.0.2.1 to 192.0.2.6, in
 *	   `- p2 - p4 -'		the order pe1, p1, p2, p3, p4, pe2.
 */
#include "../lib/damage.h"
#include "check.h"
#include "repair/repair.h"

#define TEXT_SIZE	32768

static struct igp igp;

static const char *printed(const char *name)
{
	static char text[TEXT_SIZE];
	char path[64];
	FILE *file;

	snprintf(path, sizeof(path), "frr/%s.txt", name);
	file = fopen(path, "r");
	CHECK_MSG(file, "cannot read %s", path);
	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	return text;
}

/* Takes ' for ". */
static void read_more(enum frr_daemon daemon, const char *text)
{
	char *copy = strdup(text);

	for (char *quote = copy; (quote = strchr(quote, '\''));)
		*quote = '"';
	frr_readers[daemon].read(&igp, copy);
	free(copy);
}

static void read_only(enum frr_daemon daemon, const char *text)
{
	igp_free(&igp);
	read_more(daemon, text);
}

static const struct igp_area *area_at(uint32_t i)
{
	CHECK(i < igp.areas.count);
	return igp.areas.items[i];
}

/* The last byte of its system ID, or of its router ID. */
static int number_of(const struct igp_router *router)
{
	return (uint8_t)router->id ?: (uint8_t)(router->id >> 8);
}

static const struct igp_router *router_in(const struct igp_area *area, int number)
{
	for_each(router, &area->net.routers)
		if (number_of(router->igp) == number)
			return router->igp;
	FAIL("there is no router %d", number);
}

static FILE *describe(char **text)
{
	static char buffer[1024];

	memset(buffer, 0, sizeof(buffer));
	*text = buffer;
	return fmemopen(buffer, sizeof(buffer), "w");
}

/* "TO:METRIC", then "L" on a LAN, and "=LABEL" if it has a segment. */
static const char *arcs_of(const struct igp_area *area, int number)
{
	const struct router *router = router_in(area, number)->vertex;
	char *text;
	FILE *to = describe(&text);

	for_each(arc, &router->arcs) {
		fprintf(to, " %d:%u%s", number_of(arc->to->igp), arc->metric, lan_of(arc) ? "L" : "");
		if (adjacency_label(arc, AF_UNSPEC) != NO_LABEL)
			fprintf(to, "=%u", adjacency_label(arc, AF_UNSPEC));
	}
	fclose(to);
	return text + !!*text;
}

/* "DEV>TO:METRIC", then "?" if that is a guess. */
static const char *adjacencies_of(const struct igp_area *area)
{
	char *text;
	FILE *to = describe(&text);

	mp_for_each(adjacency, &area->adjacencies)
		fprintf(to, " %s>%d:%u%s", adjacency->at->dev, number_of(adjacency->arc->to->igp),
			adjacency->arc->metric, adjacency->guessed ? "?" : "");
	fclose(to);
	return text + !!*text;
}

static struct prefix prefix_of(const char *text)
{
	struct prefix prefix;

	CHECK(prefix_parse(text, &prefix));
	return prefix;
}

/* "#INDEX", then "OWNER:METRIC" with "k" if it keeps its label, and "r" if it relays. */
static const char *fec_of(const struct igp_area *area, const char *name)
{
	struct prefix prefix = prefix_of(name);
	const struct igp_fec *fec = area_fec(area, &prefix);
	char *text;
	FILE *to;

	if (!fec)
		return "none";
	to = describe(&text);
	if (fec->index != NO_INDEX)
		fprintf(to, " #%u", fec->index);
	mp_for_each(owner, &fec->owners)
		fprintf(to, " %d:%u%s%s", number_of(owner->router), owner->metric, owner->has_label ? "k" : "",
			owner->relays ? "r" : "");
	fclose(to);
	return text + 1;
}

static struct neighbour neighbour_at(const char *dev, const char *address)
{
	struct neighbour n = prefix_of(address).address;

	neighbour_set_dev(&n, dev);
	return n;
}

/* "node" or "link", the device, the tunnel, "+" and the labels. */
static const char *backup_of(uint32_t label, const char *dev, const char *via, uint32_t out)
{
	struct nexthop primary = { .to = neighbour_at(dev, via) };
	struct repairer repairer = { .igp = &igp };
	struct repair r;
	char *text;
	FILE *to;

	stack_add(&primary.labels, out);
	r = repair_label(&repairer, label, &primary);
	repairer_free(&repairer);
	if (!r.protects)
		return "none";

	to = describe(&text);
	fprintf(to, "%s %s", r.protects == PROTECTS_NODE ? "node" : "link", r.to.dev);
	for (uint32_t i = 0; i < r.tunnel.count; i++)
		fprintf(to, " %u", r.tunnel.label[i]);
	for (uint32_t i = 0; i < r.labels.count; i++)
		fprintf(to, " +%u", r.labels.label[i]);
	fclose(to);
	return text;
}

TEST(real_isis_with_segments)
{
	struct neighbour v6 = neighbour_at("b-c", "fe80::2:2");
	const struct igp_area *area;

	read_only(FRR_ISISD, printed("8.4-isis-segments"));
	area = area_at(0);
	CHECK_EQ(number_of(area->self), 2);
	CHECK_STR(area->self->vertex->name, "192.0.2.12");
	CHECK(area->self->base == 16000 && area->self->range == 1000);
	CHECK_STR(arcs_of(area, 2), "1:10=15000 3:10=15002");
	CHECK_STR(adjacencies_of(area), "b-a>1:10 b-c>3:10");
	CHECK_EQ(adjacency_label(igp_adjacency(&igp, &v6)->arc, AF_INET6), 15003);
	CHECK_STR(fec_of(area, "192.0.2.1/32"), "#1 1:10");
	CHECK_STR(fec_of(area, "2001:db8::1/128"), "#101 1:10k");
	CHECK_STR(fec_of(area, "2001:db8::3/128"), "#103 3:10");
	CHECK_STR(fec_of(area, "198.51.100.4/30"), "2:10 3:10");
	CHECK_STR(PREFIX_TEXT(repair_prefix_of(&igp, 16003)), "192.0.2.3/32");
}

TEST(real_isis_with_ldp)
{
	read_only(FRR_ISISD, printed("10.3-isis-level"));
	read_more(FRR_LDPD, printed("10.3-ldp-peers"));
	CHECK_STR(adjacencies_of(area_at(0)), "pe1-p1>2:10 pe1-p2>3:15");
	CHECK_STR(arcs_of(area_at(0), 2), "1:10 3:10 4:16777214");
	CHECK_STR(fec_of(area_at(0), "192.0.2.6/32"), "6:10");
	CHECK_STR(backup_of(20, "pe1-p1", "198.51.100.2", 20), "node pe1-p2 +20");
}

TEST(real_ospf_with_segments)
{
	for (int i = 0; i < 2; i++) {
		const struct igp_area *area;

		read_only(FRR_OSPFD, printed(i ? "10.3-ospf-area" : "8.4-ospf-area"));
		area = area_at(0);
		CHECK(igp.areas.count == 1 && area->net.links.count == 8);
		CHECK(area->self->base == 16500 && area->self->range == 500);
		CHECK_STR(arcs_of(area, 1), "2:10=15001 3:15=15003");
		CHECK_STR(adjacencies_of(area), "pe1-p1>2:10 pe1-p2>3:15");
		CHECK_STR(fec_of(area, "192.0.2.6/32"), "#6 6:0");
		for (uint32_t arc = 0; arc < network_arcs(&area->net); arc++)
			CHECK(adjacency_label(network_arc(&area->net, arc), AF_INET) != NO_LABEL);

		CHECK_STR(backup_of(16506, "pe1-p1", "198.51.100.2", 17006), "node pe1-p2 +17506");
		CHECK_STR(backup_of(16504, "pe1-p1", "198.51.100.2", 17004), "node pe1-p2 17505 +18504");
		CHECK_STR(backup_of(15000, "pe1-p1", "198.51.100.2", MP_LABEL_IMPLICIT_NULL), "link pe1-p2 17502");
	}
}

TEST(real_ldp)
{
	struct prefix far = prefix_of("192.0.2.6/32"), middle = prefix_of("192.0.2.4/32");
	uint32_t p1 = prefix_of("192.0.2.2").address.v4.s_addr, pe2 = far.address.v4.s_addr;
	struct neighbour link = neighbour_at("pe1-p1", "198.51.100.2");

	for (int i = 0; i < 2; i++) {
		read_only(FRR_LDPD, printed(i ? "10.3-ldp-peers" : "8.4-ldp-peers"));
		CHECK_EQ(igp.ldp.peers.count, 5);
		CHECK(igp.ldp.peers.items[0].id == p1 && igp.ldp.peers.items[0].links.count == 1);
		CHECK_MEM(igp.ldp.peers.items[0].links.items, &link, sizeof(link));
		CHECK(igp.ldp.peers.items[4].id == pe2 && !igp.ldp.peers.items[4].links.count);
		CHECK_STR(ADDRESS_TEXT(&igp.ldp.peers.items[4].transport), "192.0.2.6");
		CHECK_EQ(ldp_label(&igp.ldp, p1, &far), 20);
		CHECK_EQ(ldp_label(&igp.ldp, pe2, &far), MP_LABEL_IMPLICIT_NULL);
		CHECK(prefix_same(repair_prefix_of(&igp, 18), &middle));
		CHECK(!repair_prefix_of(&igp, 99));
	}
}

#define ID(n)			"0000.0000.000" #n
#define HOST(n, name)		"2      " ID(n) " " name "\n"
#define SELF(n, name)		"     * " ID(n) " " name "\nArea 1:\n"
#define NEIGHBOUR(name, dev, level, state, address)						\
	" " name "\n    Interface: " dev ", Level: " #level ", State: " state ", Expires in 9s\n"	\
	"    Area Address(es):\n      49.0001\n    IPv4 Address(es):\n      " address "\n"
#define LEVEL(n)										\
	"IS-IS Level-" #n " link-state database:\nLSP ID    PduLen  SeqNumber   Chksum  Holdtime  ATT/P/OL\n"
#define HEADING(id, time, bits)	"\n" id "    116   0x00000006  0x7bfe    " time "    " bits "\n"
#define PART(id)		HEADING(id, "1169", "0/0/0")
#define LSP(name)		PART(name ".00-00") "  Hostname: " name "\n"
#define OWN(name)		PART(name ".00-00  *") "  Hostname: " name "\n"
#define REACH(kind, id, metric)	"  " kind " Reachability: " id " (Metric: " #metric ")"
#define TO(n, metric)		REACH("Extended", ID(n) ".00", metric) "\n"
#define NARROW(n, metric)	REACH("IS", ID(n) ".00", metric) "\n"
#define TO_LAN(n, metric)	REACH("Extended", ID(n) ".05", metric) "\n"
#define MT_TO(n, metric, mt)	REACH("MT", ID(n) ".00", metric) " " mt "\n"
#define IP(prefix, metric)	REACH("Extended IP", prefix, metric) "\n"
#define SID(label, f, v, s)									\
	"Adjacency-SID: " #label ", Weight: 0, Flags: F:" #f " B:0, V:" #v ", L:1, S:" #s ", P:0\n"
#define ADJ(label)		"    " SID(label, 0, 1, 0)
#define LAN_ADJ(label, v, n)	"    Lan-" SID(label, 0, v, 0) "      Neighbor-ID: " ID(n) "\n"
#define INDEX(n, algorithm, flags)								\
	"    Subtlvs:\n      SR Prefix-SID Index: " #n ", Algorithm: " #algorithm ", Flags: " flags "\n"

static const char isis_lan[] =
	HOST(2, "b") HOST(3, "c") SELF(1, "a")
	NEIGHBOUR("b", "lan", 2, "Up", "10.0.0.2")
	"    SNPA: 0200.0000.0002, LAN id: b.05\n    IPv4 LAN Adjacency-SID: 15000\n"
	NEIGHBOUR("c", "lan", 2, "Up", "10.0.0.3")
	NEIGHBOUR("b", "p2p", 2, "Up", "10.0.1.2") "    IPv4 Adjacency-SID: 15002\n"
	NEIGHBOUR("c", "new", 2, "Initializing", "10.0.2.3")
	LEVEL(2)
	OWN("a") TO_LAN(2, 7) LAN_ADJ(15000, 1, 2) LAN_ADJ(15001, 1, 3) LAN_ADJ(4, 0, 2) TO(2, 3) ADJ(15002)
	LSP("b") TO_LAN(2, 8) TO(1, 4) "    " SID(15009, 0, 1, 1)
	HEADING("b.05-00", "1169", "0/0/1") TO(1, 0) TO(2, 0) TO(3, 0)
	LSP("c") TO_LAN(2, 9)
	PART(ID(4) ".00-00") TO_LAN(2, 1);

TEST(isis_lans)
{
	read_only(FRR_ISISD, isis_lan);
	CHECK_STR(arcs_of(area_at(0), 1), "2:7L=15000 2:3=15002 3:7L=15001");
	CHECK_STR(arcs_of(area_at(0), 2), "1:8L 1:4 3:8L");
	CHECK_STR(arcs_of(area_at(0), 4), "");
	CHECK_STR(adjacencies_of(area_at(0)), "lan>2:7 lan>3:7 p2p>2:3");
	CHECK(!router_in(area_at(0), 2)->overloaded);
}

/* Router 2 is in level 2 alone, and only the name of router 3 is left. */
static const char isis_levels[] =
	HOST(2, "frr") HOST(3, "frr") HOST(4, "frr") SELF(1, "frr")
	NEIGHBOUR("frr", "one", 1, "Up", "10.0.0.4")
	NEIGHBOUR("frr", "two", 2, "Up", "10.0.1.4")
	NEIGHBOUR("frr", "both", 3, "Up", "10.0.2.4")
	LEVEL(1)
	OWN("frr") TO(4, 5)
	LSP("frr") TO(1, 5) IP("10.0.0.0/16", 5) REACH("Extended IP", "192.0.2.2/32", 30) " Down\n"
	"    2 LSPs\n\n" LEVEL(2)
	OWN("frr") TO(4, 6)
	LSP("frr") TO(4, 7)
	HEADING("frr.00-00", "(42)", "0/0/0")
	LSP("frr") TO(1, 6) TO(2, 7) IP("10.0.0.0/16", 5);

TEST(isis_levels_and_namesakes)
{
	read_only(FRR_ISISD, isis_levels);
	CHECK_STR(arcs_of(area_at(0), 1), "4:5");
	CHECK_STR(adjacencies_of(area_at(0)), "one>4:5 both>4:5");
	CHECK_STR(fec_of(area_at(0), "192.0.2.2/32"), "4:30r");
	CHECK_STR(arcs_of(area_at(2), 4), "1:6 2:7");
	CHECK_STR(adjacencies_of(area_at(2)), "two>4:6 both>4:6");
}

TEST(isis_long_names)
{
	read_only(FRR_ISISD, HOST(2, "core.amsterdam-1") HOST(3, "core.amsterdam-2") SELF(1, "a")
		  NEIGHBOUR("core.amsterdam-2", "eth0", 2, "Up", "10.0.0.3")
		  LEVEL(2) OWN("a") TO(3, 5)
		  PART("core.amsterdam.00-00") "  Hostname: core.amsterdam-2\n" TO(1, 5));
	CHECK_STR(adjacencies_of(area_at(0)), "eth0>3:5");
}

TEST(isis_level_with_an_unknown_router_is_not_used)
{
	read_only(FRR_ISISD, HOST(2, "b") SELF(1, "a") NEIGHBOUR("b", "eth0", 2, "Up", "10.0.0.2")
		  LEVEL(2) OWN("a") TO(2, 5) LSP("b") TO(1, 5) TO(3, 5) LSP("new") TO(2, 5));
	CHECK(!area_at(0)->self && !area_at(0)->adjacencies.count);
}

TEST(isis_fragments_and_overload)
{
	read_only(FRR_ISISD, HOST(2, "b") HOST(3, "c") HOST(4, "d") SELF(1, "a") LEVEL(2)
		  OWN("a") TO(2, 16777215) TO(3, 1) PART("a.00-01  *") TO(4, 1)
		  HEADING("b.00-00", "900", "1/0/1") "  Hostname: b\n" PART("b.00-01") TO(1, 2)
		  HEADING("b.00-02", "(10)", "0/0/0") IP("192.0.2.2/32", 1)
		  HEADING("c.00-00", "(10)", "0/0/0") PART("c.00-01") TO(1, 3)
		  LSP("d") HEADING("d.00-01", "900", "0/0/1") TO(1, 4));
	CHECK_STR(arcs_of(area_at(0), 1), "2:16777215 4:1");
	CHECK_STR(fec_of(area_at(0), "192.0.2.2/32"), "none");
	CHECK(router_in(area_at(0), 2)->overloaded && !router_in(area_at(0), 4)->overloaded);
}

TEST(isis_narrow_metrics)
{
	read_only(FRR_ISISD, HOST(2, "b") HOST(3, "c") SELF(1, "a") LEVEL(1)
		  OWN("a") NARROW(2, 10) NARROW(3, 20) TO(2, 10) ADJ(15000) TO(3, 20) ADJ(15001)
		  LSP("b") NARROW(1, 10) TO(1, 10)
		  LSP("c") NARROW(1, 63) REACH("IP", "192.0.2.3/32", 10) "\n");
	CHECK_STR(arcs_of(area_at(0), 1), "2:10=15000 3:20=15001");
	CHECK_STR(arcs_of(area_at(0), 3), "1:63");
	CHECK_STR(fec_of(area_at(0), "192.0.2.3/32"), "3:10");
}

static const char isis_topologies[] =
	HOST(2, "b") SELF(1, "a")
	NEIGHBOUR("b", "eth0", 2, "Up", "10.0.0.2") "    IPv4 Adjacency-SID: 15000\n    IPv6 Adjacency-SID: 15001\n"
	NEIGHBOUR("b", "eth1", 2, "Up", "10.0.1.2") "    IPv4 Adjacency-SID: 15002\n    IPv6 Adjacency-SID: 15003\n"
	LEVEL(2)
	OWN("a") TO(2, 1) ADJ(15000) TO(2, 2) ADJ(15002)
	MT_TO(2, 3, "ipv6-unicast") "    " SID(15001, 1, 1, 0) MT_TO(2, 4, "ipv6-unicast") "    " SID(15003, 1, 1, 0)
	MT_TO(2, 5, "ipv4-mgmt") ADJ(15004)
	LSP("b") "  MT Router Info: ipv4-unicast\n  MT Router Info: ipv6-unicast Overload\n"
	TO(1, 1) TO(1, 2) MT_TO(1, 3, "ipv6-unicast") MT_TO(1, 4, "ipv6-unicast")
	REACH("MT IPv6", "2001:db8::2/128", 10) " ipv6-unicast\n" INDEX(102, 0, "NODE NO-PHP")
	REACH("MT IPv6", "2001:db8:9::/64", 10) " External ipv6-unicast\n";

TEST(isis_multi_topology)
{
	read_only(FRR_ISISD, isis_topologies);
	CHECK_STR(adjacencies_of(area_at(0)), "eth0>2:1 eth1>2:2");
	CHECK_STR(adjacencies_of(area_at(1)), "eth0>2:3 eth1>2:4");
	CHECK_STR(arcs_of(area_at(1), 1), "2:3=15001 2:4=15003");
	CHECK_STR(fec_of(area_at(0), "2001:db8::2/128"), "none");
	CHECK_STR(fec_of(area_at(1), "2001:db8::2/128"), "#102 2:10k");
	CHECK_STR(fec_of(area_at(1), "2001:db8:9::/64"), "2:10r");
	CHECK(!router_in(area_at(0), 2)->overloaded && router_in(area_at(1), 2)->overloaded);
}

#define LOCAL(address)	"    Local Interface IP Address(es): " address "\n"

TEST(isis_parallel_links_without_segments)
{
	read_only(FRR_ISISD, HOST(2, "b") HOST(3, "c") SELF(1, "a")
		  NEIGHBOUR("b", "b0", 2, "Up", "10.0.0.2") NEIGHBOUR("b", "b1", 2, "Up", "10.0.1.2")
		  NEIGHBOUR("c", "c0", 2, "Up", "10.0.2.3") NEIGHBOUR("c", "c1", 2, "Up", "10.0.3.3")
		  LEVEL(2) OWN("a") TO(2, 9) LOCAL("10.0.0.1") TO(2, 1) LOCAL("10.0.1.1") TO(3, 9) TO(3, 1)
		  LSP("b") TO(1, 2) LOCAL("10.0.0.2") TO(1, 3) LOCAL("10.0.1.2") LSP("c") TO(1, 2) TO(1, 3));
	CHECK_STR(adjacencies_of(area_at(0)), "b0>2:9 b1>2:1 c0>3:1? c1>3:1?");
}

TEST(isis_prefix_segments)
{
	read_only(FRR_ISISD, HOST(2, "b") SELF(1, "a") LEVEL(2)
		  OWN("a") IP("192.0.2.1/32", 1) INDEX(1, 0, "NODE PHP") INDEX(201, 128, "NODE NO-PHP")
		  IP("192.0.2.7/32", 1) INDEX(7, 0, "PHP") IP("192.0.2.8/32", 1) INDEX(8, 0, "PHP")
		  IP("192.0.2.9/32", 1) INDEX(9, 0, "PHP")
		  LSP("b") IP("192.0.2.2/32", 1) INDEX(2, 0, "READVERTISED NO-PHP")
		  IP("192.0.2.7/32", 2) INDEX(7, 0, "PHP") IP("192.0.2.8/32", 2) INDEX(18, 0, "PHP")
		  IP("192.0.2.19/32", 1) INDEX(9, 0, "PHP"));
	CHECK_STR(fec_of(area_at(0), "192.0.2.1/32"), "#1 1:1");
	CHECK_STR(fec_of(area_at(0), "192.0.2.2/32"), "#2 2:1kr");
	CHECK_STR(fec_of(area_at(0), "192.0.2.7/32"), "#7 1:1 2:2");
	CHECK_STR(fec_of(area_at(0), "192.0.2.8/32"), "1:1 2:2");
	CHECK_STR(fec_of(area_at(0), "192.0.2.9/32"), "1:1");
}

#define RID(n)		"192.0.2." #n
#define PEER(state, dev, address)								\
	"{'nbrState':'" state "','ifaceName':'" dev ":10.9.9.9','ifaceAddress':'" address "'}"
#define LINK(key, id, address, metric)								\
	"'" id address "':{'" key "':'" id "','routerInterfaceAddress':'" address "','tos0Metric':" #metric "}"
#define P2P(n, address, metric)		LINK("neighborRouterId", RID(n), address, metric)
#define TRANSIT(address, metric)	LINK("designatedRouterAddress", "10.0.0.2", address, metric)
#define STUB(address)	"'stub':{'networkAddress':'" address "','networkMask':'255.255.255.255','tos0Metric':0}"
#define LSA(n, age, links)									\
	"{'lsaAge':" #age ",'advertisingRouter':'" RID(n) "','routerLinks':{" links "}}"
#define ROUTERS(areas)	"{'routerId':'" RID(1) "','routerLinkStates':{'areas':{" areas "}}}\n"
#define MEMBER(n)	"'" RID(n) "':{}"
#define NETWORK(mask, members)									\
	"{'lsaAge':1,'linkStateId':'10.0.0.2','networkMask':" #mask ",'attchedRouters':{" members "}}"
#define NODE(n, links)										\
	"{'routerID':'" RID(n) "','srgbLabel':16000,'srgbSize':8000,'extendedLink':[" links "]}"
#define SEGMENT(own, label, far)	"{'prefix':'" own "/32','sid':" #label ",'nexthop':'" far "'}"

/* Router 2 is the designated one. Router 4 is only in a damaged LSA, and router 5 has left. */
static const char ospf_lan[] =
	"{'neighbors':{'" RID(2) "':[" PEER("Full/DR", "lan", "10.0.0.2") "],'"
	RID(3) "':[" PEER("2-Way/DROther", "lan", "10.0.0.3") "]}}\n"
	ROUTERS("'0.0.0.0':[" LSA(1, 1, TRANSIT("10.0.0.1", 1)) "," LSA(2, 1, TRANSIT("10.0.0.2", 2)) ","
		LSA(3, 1, TRANSIT("10.0.0.3", 3)) "," LSA(4, 1, TRANSIT("10.0.0.4", 4)) ","
		LSA(5, 3600, TRANSIT("10.0.0.5", 5)) "]")
	"{'networkLinkStates':{'areas':{'0.0.0.0':["
	NETWORK(24, MEMBER(1) "," MEMBER(2) "," MEMBER(3) "," MEMBER(5)) "," NETWORK(999, MEMBER(4)) "]}}}\n"
	"{'srNodes':[" NODE(2, SEGMENT("10.0.0.2", 15002, RID(3))) ","
	NODE(3, SEGMENT("10.0.0.3", 15003, "10.0.0.2")) "]}";

TEST(ospf_lans)
{
	read_only(FRR_OSPFD, ospf_lan);
	CHECK_STR(adjacencies_of(area_at(0)), "lan>2:1 lan>3:1");
	CHECK_STR(arcs_of(area_at(0), 2), "1:2L 3:2L=15002");
	CHECK_STR(arcs_of(area_at(0), 3), "1:3L 2:3L=15003");
	CHECK_STR(fec_of(area_at(0), "10.0.0.0/24"), "1:1 2:2 3:3");
}

TEST(ospf_areas_and_parallel_links)
{
	read_only(FRR_OSPFD, "{'neighbors':{'" RID(2) "':[" PEER("Full/-", "a", "10.0.0.2") ","
		  PEER("Full/-", "b", "10.0.1.2") "," PEER("Full/-", "c", "10.0.2.2") "]}}"
		  ROUTERS("'0.0.0.0':[" LSA(1, 1, P2P(2, "10.0.0.1", 65535) "," P2P(2, "10.0.1.1", 10)) ","
			  LSA(2, 1, P2P(1, "10.0.0.2", 10) "," P2P(1, "10.0.1.2", 20)) "],'0.0.0.1':["
			  LSA(1, 1, P2P(2, "10.0.2.1", 7)) "," LSA(2, 1, P2P(1, "10.0.2.2", 7)) "]")
		  "Segment Routing is disabled on this router\n");
	CHECK_STR(adjacencies_of(area_at(0)), "a>2:65535 b>2:10");
	CHECK_STR(adjacencies_of(area_at(1)), "c>2:7");
}

TEST(ospf_unnumbered_and_multipoint)
{
	read_only(FRR_OSPFD, "{'neighbors':{'" RID(2) "':[" PEER("Full/-", "a", "10.2.2.2") ","
		  PEER("Init/-", "b", "10.2.2.2") "]}}"
		  ROUTERS("'0.0.0.0':[" LSA(1, 1, P2P(2, "0.0.0.7", 1)) ","
			  LSA(2, 1, STUB("10.2.2.2") "," P2P(1, "0.0.0.8", 1) ","
			      P2P(3, "10.0.0.2", 2) "," P2P(4, "10.0.0.2", 2)) ","
			  LSA(3, 1, P2P(2, "10.0.0.3", 2)) "," LSA(4, 1, P2P(2, "10.0.0.4", 2)) "]")
		  "{'srNodes':[" NODE(1, SEGMENT(RID(1), 15000, "10.2.2.2")) ","
		  NODE(2, SEGMENT("10.0.0.2", 15004, "10.0.0.4") "," SEGMENT("10.2.2.2", 15001, RID(1))) "]}");
	CHECK_STR(adjacencies_of(area_at(0)), "a>2:1");
	CHECK_STR(arcs_of(area_at(0), 1), "2:1=15000");
	CHECK_STR(arcs_of(area_at(0), 2), "1:1=15001 3:2 4:2=15004");
}

#define BFD(multihop, peer, more, status)							\
	"{'multihop':" #multihop ",'peer':'" peer "'," more "'status':'" status "'}"

static const char bfd_peers[] =
	"[" BFD(false, "10.0.0.2", "'interface':'a',", "up") "," BFD(true, "192.0.2.6", "", "up") ","
	BFD(false, "10.0.1.2", "'interface':'b',", "shutdown") "," BFD(false, "fe80::2", "", "down") "]";

TEST(bfd_sessions)
{
	struct neighbour first = neighbour_at("a", "10.0.0.2"), second = neighbour_at("", "fe80::2");

	read_only(FRR_BFDD, bfd_peers);
	CHECK_EQ(igp.bfd_peers.count, 2);
	CHECK_MEM(&igp.bfd_peers.items[0], &first, sizeof(first));
	CHECK_MEM(&igp.bfd_peers.items[1], &second, sizeof(second));
}

static uint64_t digest_with(const char *old, const char *new)
{
	char *text = strdupa(printed("8.4-isis-segments"));

	CHECK(strstr(text, old) && strlen(old) == strlen(new));
	memcpy(strstr(text, old), new, strlen(new));
	read_only(FRR_ISISD, text);
	return igp_digest(&igp);
}

TEST(digest_follows_what_matters)
{
	uint64_t digest = digest_with("", "");

	CHECK(digest_with("1128", "1127") == digest);
	CHECK(digest_with("(Metric: 10)", "(Metric: 11)") != digest);
	CHECK(digest_with("0/0/0", "0/0/1") != digest);
	CHECK(digest_with("Base: 16000", "Base: 17000") != digest);
	CHECK(digest_with("Index: 3", "Index: 4") != digest);
	CHECK(digest_with("15000, Weight", "15009, Weight") != digest);
	CHECK(digest_with("State: Up", "State: No") != digest);
}

/* Whatever has been read, backups can be looked for in it. */
static void use_all(void)
{
	static const uint32_t labels[] = { 18, 20, 15000, 16001, 16103, 16504, 16506 };
	struct repairer repairer = { .igp = &igp };

	for_each(area, &igp.areas) {
		mp_for_each(adjacency, &area->adjacencies) {
			for (size_t i = 0; i < ARRAY_SIZE(labels); i++) {
				struct nexthop primary = { .to = adjacency->at[i % 3 == 2] };
				struct repair r;

				stack_add(&primary.labels, labels[i] > 16500 ? labels[i] + 500 : labels[i]);
				r = repair_label(&repairer, labels[i], &primary);
				CHECK(!r.protects || igp_adjacency(&igp, &r.to));
			}
		}
	}
	repairer_free(&repairer);
}

/* A changed digit keeps the syntax, and so gets further than other damage. */
static void read_damaged(enum frr_daemon daemon, const char *whole)
{
	static char text[TEXT_SIZE + DAMAGE_GROWTH];
	size_t len = strlen(whole);

	memcpy(text, whole, len + 1);
	for (int tries = check_random_below(200); tries--;) {
		char *c = text + check_random_below(len);

		if (*c >= '0' && *c <= '9')
			*c = '0' + check_random_below(7);
	}
	if (check_random_below(3))
		text[damage((uint8_t *)text, len, check_random())] = '\0';
	read_more(daemon, text);
}

TEST(damage_is_harmless)
{
	static const struct {
		enum frr_daemon daemon;
		const char *file, *text;
	} inputs[] = {
		{ FRR_ISISD, .file = "8.4-isis-segments" }, { FRR_ISISD, .file = "10.3-isis-level" },
		{ FRR_ISISD, .text = isis_lan }, { FRR_ISISD, .text = isis_levels },
		{ FRR_ISISD, .text = isis_topologies }, { FRR_OSPFD, .file = "10.3-ospf-area" },
		{ FRR_OSPFD, .text = ospf_lan }, { FRR_BFDD, .text = bfd_peers },
	};

	for (size_t i = 0; i < 400 * ARRAY_SIZE(inputs); i++) {
		typeof(*inputs) *input = &inputs[i % ARRAY_SIZE(inputs)];

		igp_free(&igp);
		read_damaged(input->daemon, input->text ?: printed(input->file));
		if (input->file)
			read_damaged(FRR_LDPD, printed("10.3-ldp-peers"));
		use_all();
	}
}
