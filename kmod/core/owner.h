/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Several programs may configure one namespace. Each marks its objects with its own
 * number, and so can tell them from the others'. That is a courtesy, and no privilege.
 */
#ifndef _MPROT_OWNER_H
#define _MPROT_OWNER_H

#include <linux/bitmap.h>

#define MPROT_OWNERS	256

struct mprot_owners {
	DECLARE_BITMAP(bits, MPROT_OWNERS);
};

#endif /* _MPROT_OWNER_H */
