// SPDX-License-Identifier: GPL-2.0-only
/* For each line of hex, print what the module's parser makes of it, as tshark prints fields. */
#include <stdio.h>

#include "proto/bfd_fsm.h"

int main(void)
{
	struct mprot_bfd_packet p;
	char line[4096];

	while (fgets(line, sizeof(line), stdin)) {
		u8 data[sizeof(line) / 2];
		size_t len = 0;

		while (sscanf(line + 2 * len, "%2hhx", &data[len]) == 1)
			len++;
		if (!mprot_bfd_parse(data, len, &p)) {
			puts("malformed");
			continue;
		}

		printf("0x%02x 0x%02x", p.diag, p.state);
		printf(" %d %d %d %d %d", !!(p.flags & MPROT_BFD_POLL), !!(p.flags & MPROT_BFD_FINAL),
		       !!(p.flags & MPROT_BFD_INDEPENDENT), !!(p.flags & MPROT_BFD_AUTH),
		       !!(p.flags & MPROT_BFD_DEMAND));
		printf(" %u %u 0x%08x 0x%08x %u %u\n", p.multiplier, p.len, p.my_discr, p.your_discr,
		       p.desired_tx, p.required_rx);
	}
	return 0;
}
