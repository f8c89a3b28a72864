/* SPDX-License-Identifier: GPL-2.0-only */
/* Defaults, and the rules between one object's settings. */
#ifndef MP_RULES_H
#define MP_RULES_H

#include "model/model.h"

/* False if an option is given that means nothing beside the other settings. */
bool mp_options_apply(const struct mp_object *obj, struct mp_error *err);

/* Gives its default to each option that applies, and is not given. */
void mp_give_defaults(struct mp_object *obj);

/* Clears the options that do not apply, and then gives the defaults. */
void mp_normalise(struct mp_object *obj);

/* Whether the settings of a normalised object can go together. */
bool mp_object_valid(const struct mp_object *obj, struct mp_error *err);

#endif /* MP_RULES_H */
