/* SPDX-License-Identifier: GPL-2.0-only */
/* Why a request was refused, in words for the operator. */
#ifndef _MPROT_ERROR_H
#define _MPROT_ERROR_H

#include <linux/errno.h>
#include <linux/kernel.h>

struct mprot_err {
	char text[256];
};

/* Evaluates to @errno. */
#define mprot_refuse(err, errno, ...) \
	(snprintf((err)->text, sizeof_field(struct mprot_err, text), __VA_ARGS__), (errno))

#endif /* _MPROT_ERROR_H */
