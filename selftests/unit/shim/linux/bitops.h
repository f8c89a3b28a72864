/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SHIM_BITOPS_H
#define SHIM_BITOPS_H

#include <linux/const.h>

#define BIT(n)		_BITUL(n)
#define __ffs(word)	__builtin_ctzl(word)

#endif /* SHIM_BITOPS_H */
