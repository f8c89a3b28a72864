/* SPDX-License-Identifier: GPL-2.0-only */
/* The words for the enumerations of mpls_protect.h. Each array ends with NULL. */
#ifndef MP_NAMES_H
#define MP_NAMES_H

#include <stdint.h>

extern const char *const mp_kind_names[];
extern const char *const mp_op_names[];
extern const char *const mp_cause_names[];
extern const char *const mp_link_names[];
extern const char *const mp_trigger_type_names[];
extern const char *const mp_bfd_state_names[];
extern const char *const mp_probe_state_names[];
extern const char *const mp_auth_names[];
extern const char *const mp_psc_state_names[];
extern const char *const mp_command_names[];
extern const char *const mp_group_state_names[];
extern const char *const mp_action_names[];
extern const char *const mp_ttl_propagate_names[];
extern const char *const mp_drop_names[];

/* "unknown" for a value that a newer module has added. */
const char *mp_enum_name(const char *const *names, uint64_t value);

/* NULL for a program that is not one of ours. */
const char *mp_owner_name(uint8_t owner);

#endif /* MP_NAMES_H */
