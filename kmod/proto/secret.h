/* SPDX-License-Identifier: GPL-2.0-only */
/* Keys, as the configuration gives them. Unused bytes are 0, so that two can be compared whole. */
#ifndef _MPROT_SECRET_H
#define _MPROT_SECRET_H

#include <linux/types.h>

#include "mpls_protect.h"

/* The first signs. The second is only accepted, so that the ends need not change keys at once. */
#define MPROT_SECRETS	2

struct mprot_secret {
	u8 id;
	u8 len;		/* 0 if there is none */
	u8 bytes[MPROT_MAX_HMAC_KEY];
};

struct mprot_auth_conf {
	enum mprot_auth type;
	struct mprot_secret secrets[MPROT_SECRETS];
};

/* The place of the key that has @id, or -1. */
static inline int mprot_secret_find(const struct mprot_auth_conf *conf, u8 id)
{
	int i;

	for (i = 0; i < MPROT_SECRETS; i++)
		if (conf->secrets[i].len && conf->secrets[i].id == id)
			return i;
	return -1;
}

#endif /* _MPROT_SECRET_H */
