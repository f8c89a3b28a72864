/* SPDX-License-Identifier: GPL-2.0-only */
/* Warnings about what the module accepts, but will not do what the operator hopes. */
#ifndef ADVICE_H
#define ADVICE_H

#include "host/mtu.h"
#include "module/client.h"

struct advice {
	const struct mp_config *live;	/* with state, and without bindings */
	void (*say)(const char *text);
	unsigned int limit, count;	/* those beyond @limit are only counted */
	unsigned long labels;		/* bindings of labels shown to it */
	bool overlays;			/* some leave packets to a stock route */
	struct stock *stock;
	struct mtus mtus;
};

void advice_start(struct advice *a, const struct mp_config *live, struct stock *stock,
		  void (*say)(const char *text), unsigned int limit);
void __printf(2, 3) advise(struct advice *a, const char *fmt, ...);
void advice_finish(struct advice *a);

/* Show it the bindings first. */
void advice_see_binding(struct advice *a, const struct mp_lsp *lsp);
void advice_on_settings(struct advice *a);
void advice_on_state(struct advice *a);

/* These fetch what they need, and print on the standard error. */
void advise_after_change(struct mp_client *c, enum mp_verb verb, const struct mp_object *obj);
/* @live is NULL, or has the module's ports, triggers, paths, groups and notifies as they are now. */
void advise_after_apply(struct mp_client *c, const struct mp_config *applied,
			const struct mp_config *live);

#endif /* ADVICE_H */
