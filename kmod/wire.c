// SPDX-License-Identifier: GPL-2.0-only

#include "wire.h"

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
