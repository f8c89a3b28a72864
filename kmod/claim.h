/* SPDX-License-Identifier: GPL-2.0-only */
/* Exclusive backups: who may have one, and who has. Under the state lock. */
#ifndef _MPROT_CLAIM_H
#define _MPROT_CLAIM_H

#include "group.h"

/* The group's paths, a bit each, that other groups keep from it. */
u32 mprot_claim_denied(const struct mprot_group *group, u32 failed);
/* Take or give up a path, as the group's selector has just decided. */
void mprot_claim_update(struct mprot_group *group, u32 failed);
void mprot_claim_release(struct mprot_group *group, struct mprot_why why);

#endif /* _MPROT_CLAIM_H */
