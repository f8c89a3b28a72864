// SPDX-License-Identifier: GPL-2.0-only

#include "proto/wire.h"

bool mprot_ach_parse(const u8 *data, size_t len, struct mprot_ach *ach)
{
	if (len < MPROT_ACH_LEN || data[0] != MPROT_ACH_VERSION)
		return false;

	ach->alert = data[1] & MPROT_ACH_ALERT;
	ach->channel = mprot_get16(data + 2);
	return true;
}

void mprot_ach_build(u8 *data, const struct mprot_ach *ach)
{
	data[0] = MPROT_ACH_VERSION;
	data[1] = ach->alert ? MPROT_ACH_ALERT : 0;
	mprot_put16(data + 2, ach->channel);
}

bool mprot_fis_parse(const u8 *data, size_t len, struct mprot_fis_header *header)
{
	if (len < MPROT_FIS_HLEN || (data[0] & 0xf0) != MPROT_FIS_VERSION)
		return false;
	if (data[1] != MPROT_FIS_FAULT && data[1] != MPROT_FIS_RECOVERY)
		return false;

	header->type = data[1];
	header->count = mprot_get16(data + 2);
	return header->count <= (len - MPROT_FIS_HLEN) / MPROT_LSE_LEN;
}

void mprot_fis_build(u8 *data, const struct mprot_fis_header *header)
{
	data[0] = MPROT_FIS_VERSION;
	data[1] = header->type;
	mprot_put16(data + 2, header->count);
}

#define CLAIM_HELD	0x02
#define CLAIM_NEEDED	0x01

bool mprot_claim_parse(const u8 *data, size_t len, struct mprot_claim *claim)
{
	if (len < MPROT_CLAIM_LEN || (data[0] & 0xf0) != MPROT_FIS_VERSION ||
	    data[1] != MPROT_CLAIM_TYPE || mprot_get16(data + 2))
		return false;

	claim->bid = 0;
	if (data[4] & CLAIM_HELD)
		claim->bid = MPROT_BID_HELD | (data[4] & CLAIM_NEEDED ? MPROT_BID_NEEDED : 0) |
			     (u64)data[5] << MPROT_BID_RANK_SHIFT | mprot_get32(data + 8);
	claim->lifetime = mprot_get32(data + 12);
	return claim->lifetime;
}

void mprot_claim_build(u8 *data, const struct mprot_claim *claim)
{
	mprot_put32(data, MPROT_FIS_VERSION << 24 | MPROT_CLAIM_TYPE << 16);
	data[4] = (claim->bid ? CLAIM_HELD : 0) | (claim->bid & MPROT_BID_NEEDED ? CLAIM_NEEDED : 0);
	data[5] = claim->bid >> MPROT_BID_RANK_SHIFT & 0xff;
	mprot_put16(data + 6, 0);
	mprot_put32(data + 8, claim->bid & 0xffffffff);
	mprot_put32(data + 12, claim->lifetime);
}

#define FM_VERSION	0x10
#define FM_LINK_DOWN	0x02
#define FM_REMOVED	0x01
#define FM_TLV_IF_ID	1
#define FM_IF_ID_LEN	8
#define FM_TLV_GLOBAL	2
#define FM_GLOBAL_LEN	4

bool mprot_fm_parse(const u8 *data, size_t len, struct mprot_fm *fm)
{
	size_t at, end;

	if (len < MPROT_FM_HLEN || (data[0] & 0xf0) != FM_VERSION)
		return false;

	fm->type = data[1];
	fm->link_down = data[2] & FM_LINK_DOWN;
	fm->removed = data[2] & FM_REMOVED;
	fm->refresh = data[3];
	fm->if_id = 0;
	end = MPROT_FM_HLEN + data[4];
	fm->len = end;
	if (!fm->refresh || fm->refresh > MPROT_FM_MAX_REFRESH || end > len)
		return false;

	for (at = MPROT_FM_HLEN; at < end; at += 2 + data[at + 1]) {
		if (at + 2 > end || at + 2 + data[at + 1] > end)
			return false;
		if (data[at] != FM_TLV_IF_ID)
			continue;
		if (data[at + 1] != FM_IF_ID_LEN)
			return false;
		fm->if_id = mprot_get64(data + at + 2);
	}
	return true;
}

void mprot_fm_build(u8 *data, const struct mprot_fm *fm)
{
	data[0] = FM_VERSION;
	data[1] = fm->type;
	data[2] = (fm->link_down ? FM_LINK_DOWN : 0) | (fm->removed ? FM_REMOVED : 0);
	data[3] = fm->refresh;
	data[4] = MPROT_FM_LEN - MPROT_FM_HLEN;
	data[5] = FM_TLV_IF_ID;
	data[6] = FM_IF_ID_LEN;
	mprot_put64(data + 7, fm->if_id);

	/* Optional, but Wireshark takes it for granted. 0 means none (RFC 6370, section 3). */
	data[15] = FM_TLV_GLOBAL;
	data[16] = FM_GLOBAL_LEN;
	mprot_put32(data + 17, 0);
}
