/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which of the module's events are worth an entry in the journal, and how grave each is. Pure.
 *
 * An event is an object's latest change, and may stand for several. So the history remembers what
 * it last saw of each object: it finds a switch that a later change has hidden, and after lost
 * events it finds the objects that have changed.
 */
#ifndef HISTORY_H
#define HISTORY_H

#include "model/model.h"

/* The period of the limit, in microseconds. */
#define HISTORY_PERIOD	60000000

/* Each has the limit to itself, so that 10,000 switches do not hide the one fault behind them. */
enum history_class {
	HISTORY_ALARM,		/* a group has no usable path, or has one again */
	HISTORY_SWITCH,
	HISTORY_FAULT,		/* a trigger, path or notify has failed or degraded, or is repaired */
	HISTORY_CHANGE,		/* any other */
	HISTORY_CLASSES
};

extern const char *const history_class_names[HISTORY_CLASSES];

/* How an object has come to our notice. */
enum history_source {
	HISTORY_EVENT,
	HISTORY_START,		/* it was there before us, and counts only if it is in trouble */
	HISTORY_RESYNC,		/* it was read after events were lost */
};

struct history_entry {
	enum history_class class;
	int priority;			/* syslog's */
	const struct mp_object *obj;	/* its change is the one to tell of */
	bool resync;
};

struct history {
	/* For the caller to set. The others start as zero. */
	uint32_t limit;			/* entries of a class in a period */
	void (*write)(const struct history_entry *entry, void *ctx);
	void (*left_out)(enum history_class class, uint64_t count, void *ctx);
	void *ctx;

	void *seen;			/* a tree of tsearch(3) */
	struct {
		uint64_t end;
		uint32_t written;
		uint64_t left_out;
	} periods[HISTORY_CLASSES];
};

/* NULL for the kinds that have no state. */
const struct mp_change *history_change_of(const struct mp_object *obj);

/* @now is monotonic, in microseconds. */
void history_see(struct history *h, const struct mp_object *obj, enum history_source source,
		 uint64_t now);
/* Tells what the periods that are over have left out. Returns when it is next due, or UINT64_MAX. */
uint64_t history_tick(struct history *h, uint64_t now);

/* The object has been deleted; or all have. */
void history_forget(struct history *h, enum mprot_kind kind, const char *name);
void history_forget_all(struct history *h);

#endif /* HISTORY_H */
