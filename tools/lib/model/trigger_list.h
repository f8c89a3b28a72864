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
	row(TRAFFIC, traffic)

#endif /* MP_TRIGGER_LIST_H */
