# SPDX-License-Identifier: GPL-2.0-only

tool_repair_SRCS := repair/model.c repair/brute.c
