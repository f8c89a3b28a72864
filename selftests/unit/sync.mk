# SPDX-License-Identifier: GPL-2.0-only

sync_SRCS = $(TOOL_SRCS) $(filter-out %/main.c %/daemon.c %/install.c %/list.c %/vtysh.c, \
	$(wildcard ../../tools/sync/*.c ../../tools/host/*.c))
sync_CFLAGS = $(TOOL_CFLAGS) -I../../tools/sync -I../../tools/host $(shell pkg-config --cflags json-c)
sync_LIBS = $(TOOL_LIBS) $(shell pkg-config --libs json-c)
