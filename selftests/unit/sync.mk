# SPDX-License-Identifier: GPL-2.0-only

sync_SRCS = $(filter-out %/main.c %/daemon.c %/install.c %/list.c %/vtysh.c, \
	$(wildcard ../../tools/sync/*.c))
sync_CFLAGS = $(TOOL_CFLAGS) -I../../tools/sync
sync_LIBS = $(TOOL_LIBS)
