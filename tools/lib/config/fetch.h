/* SPDX-License-Identifier: GPL-2.0-only */
/* Adding what the module has to a configuration. */
#ifndef MP_FETCH_H
#define MP_FETCH_H

#include "config/config.h"
#include "module/client.h"

int mp_fetch_one(struct mp_client *c, struct mp_config *cfg, enum mprot_kind kind,
		 const char *name);
int mp_fetch_label(struct mp_client *c, struct mp_config *cfg, uint32_t label);
int mp_fetch_kind(struct mp_client *c, struct mp_config *cfg, enum mprot_kind kind);

/* Fills the empty @cfg with all objects as they were at one moment, however busy other writers are. */
int mp_fetch_all(struct mp_client *c, struct mp_config *cfg);

/* The same for one owner's objects. Those of others may be missing, or of another moment. */
int mp_fetch_owned(struct mp_client *c, struct mp_config *cfg, uint8_t owner);

#endif /* MP_FETCH_H */
