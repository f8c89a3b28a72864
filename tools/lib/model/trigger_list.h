/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every type of trigger: its name in enum mprot_trigger_type, and its keyword. A row needs
 * an MP_TRIGGER_TYPE() of that keyword in triggers/.
 */
#ifndef MP_TRIGGER_LIST_H
#define MP_TRIGGER_LIST_H

#define MP_TRIGGER_TYPES(row)	\
	row(MANUAL, manual)	\
	row(CARRIER, carrier)	\
	row(BFD, bfd)		\
	row(ALERT, alert)	\
	row(FIS, fis)		\
	row(AIS, ais)		\
	row(CLAIM, claim)	\
	row(TRAFFIC, traffic)	\
	row(PROBE, probe)	\
	row(DEGRADE, degrade)

/* What is made of each row. */
#define MP_TRIGGER_NAME(id, keyword)		[MPROT_TRIGGER_TYPE_##id] = #keyword,
#define MP_TRIGGER_DECLARATION(id, keyword)	extern const struct mp_trigger_type mp_trigger_##keyword;
#define MP_TRIGGER_CASE(id, keyword)		\
	case MPROT_TRIGGER_TYPE_##id: type = &mp_trigger_##keyword; break;

#endif /* MP_TRIGGER_LIST_H */
