# SPDX-License-Identifier: GPL-2.0-only

sync_bfddp_SRCS := ../../tools/sync/bfddp.c ../../tools/sync/sessions.c
sync_bfddp_CFLAGS = $(TOOL_CFLAGS) -I../../tools/sync
sync_bfddp_LIBS = $(TOOL_LIBS)
