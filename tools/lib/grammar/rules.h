/* SPDX-License-Identifier: GPL-2.0-only */
/* Defaults, and the rules between one object's settings. */
#ifndef MP_RULES_H
#define MP_RULES_H

#include "model/model.h"

/* False if an option is given that means nothing beside the other settings. */
bool mp_options_apply(const struct mp_object *obj, struct mp_error *err);

/* Gives each option its default, or clears it where it does not apply. */
void mp_normalise(struct mp_object *obj);

/* Whether the settings of a normalised object can go together. */
bool mp_object_valid(const struct mp_object *obj, struct mp_error *err);

#endif /* MP_RULES_H */
