/* SPDX-License-Identifier: GPL-2.0-only */
/* /etc/mplsprot-oam.conf */
#ifndef OAM_SETTINGS_H
#define OAM_SETTINGS_H

#include "echo/mapping.h"
#include "packet.h"
#include "text/reader.h"

/* Each packet is compared with them all. */
#define OAM_MAX_PREFIXES	1024

struct oam_sources {
	enum { OAM_ANY, OAM_NONE, OAM_LISTED } which;
	uint32_t line;		/* the first that names them, or 0 */

	MP_LIST(struct prefix) prefixes;
};

/* How an ICMP error gets to the sender. */
enum oam_return {
	OAM_RETURN_AUTO,
	OAM_RETURN_LSP,
};

struct oam_settings {
	struct mp_arena arena;
	uint32_t rate, source_rate;
	uint32_t way_back;	/* enum oam_return */
	struct oam_sources allowed[MP_PUNTS];
	struct echo_mappings fecs;	/* what static labels stand for */
};

/* Free them even if it fails. */
bool oam_settings_read(struct oam_settings *s, FILE *file, struct mp_report *report);
void oam_settings_print(const struct oam_settings *s, FILE *to);
void oam_settings_free(struct oam_settings *s);

bool oam_settings_allow(const struct oam_settings *s, const struct oam_packet *p);

#endif /* OAM_SETTINGS_H */
