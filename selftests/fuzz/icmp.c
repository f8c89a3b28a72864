// SPDX-License-Identifier: GPL-2.0-only
/*
 * mplsprot-oam's reading of a packet, and its ICMP error. The input is a struct setting, the
 * labels and the IP packet. An error is itself a sound packet, about which none is due.
 */
#include "fuzz.h"
#include "icmp.h"

struct setting {
	uint8_t n_labels:6;
	uint8_t too_big:1;
	uint8_t mend_checksum:1;
	uint8_t mtu;		/* in eights */
};

static void mend_checksum(uint8_t *ip, size_t len)
{
	uint16_t sum;

	if (len < 20 || *ip >> 4 != 4 || (*ip & 0xfU) * 4 > len)
		return;
	memset(ip + 10, 0, sizeof(sum));
	sum = htons(mp_sum_fold(mp_sum(0, ip, (*ip & 0xf) * 4)));
	memcpy(ip + 10, &sum, sizeof(sum));
}

static void check_error(const struct oam_packet *p)
{
	static const uint8_t from[16] = { 192, 0, 2, 9 };
	struct oam_packet back;
	struct oam_icmp error;
	enum oam_count why;
	uint32_t sum = 0;

	oam_icmp_build(&error, p, from);
	REQUIRE(error.ip_len <= (p->family == AF_INET ? 576 : 1280));
	REQUIRE(oam_packet_read(&back, &(struct mp_punt){
		.stack = error.bytes, .stack_len = error.stack_len,
		.data = error.bytes + error.stack_len, .len = error.ip_len,
	}));
	REQUIRE(!back.truncated && back.ip_len == error.ip_len && back.family == p->family);
	REQUIRE(!memcmp(back.dst, p->src, address_size(p->family)));
	REQUIRE(!memcmp(back.l4 + 8, p->ip, p->ip_len < 128 ? p->ip_len : 128));
	REQUIRE(!oam_icmp_is_due(&back, &why) && why == OAM_ICMP_ABOUT_ERROR);

	if (p->family == AF_INET6)
		sum = mp_sum(back.l4_len + back.protocol, back.src, 32);
	REQUIRE(!mp_sum_fold(mp_sum(sum, back.l4, back.l4_len)));
	REQUIRE(back.n_labels == p->n_labels);
	for (unsigned int i = 0; i < p->n_labels; i++)
		REQUIRE(oam_packet_lse(&back, i) >> 8 == oam_packet_lse(p, i) >> 8);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct setting setting;
	struct mp_punt punt;
	struct oam_packet p;
	enum oam_count why;
	uint8_t *ip;

	if (size < sizeof(setting))
		return 0;
	memcpy(&setting, data, sizeof(setting));
	punt = (struct mp_punt){
		.reason = setting.too_big ? MPROT_PUNT_TOO_BIG : MPROT_PUNT_TTL,
		.mtu = setting.mtu * 8,
		.stack = data + sizeof(setting),
		.stack_len = setting.n_labels * MP_LABEL_BYTES,
	};
	if (size - sizeof(setting) < punt.stack_len)
		return 0;

	punt.len = size - sizeof(setting) - punt.stack_len;
	punt.data = ip = memcpy(malloc(punt.len), punt.stack + punt.stack_len, punt.len);
	if (setting.mend_checksum)
		mend_checksum(ip, punt.len);

	if (oam_packet_read(&p, &punt)) {
		REQUIRE(p.ip_len <= punt.len && (!p.l4 || p.l4 + p.l4_len == ip + p.ip_len));
		if (oam_packet_has_sender(&p) && oam_icmp_is_due(&p, &why))
			check_error(&p);
	}
	free(ip);
	return 0;
}
