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

/* Takes the bindings of labels, in order, when the configuration has all that they can name. */
struct mp_label_sink {
	mp_visit_fn *visit;
	void *ctx;
	bool spoilt;	/* a writer got in the way: forget those, as the configuration has them all */
};

/*
 * The same for one owner's objects. Those of others may be missing, or of another moment. The
 * bindings of labels go to @sink instead.
 */
int mp_fetch_owned(struct mp_client *c, struct mp_config *cfg, uint8_t owner,
		   struct mp_label_sink *sink);

#endif /* MP_FETCH_H */
