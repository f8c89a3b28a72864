# SPDX-License-Identifier: GPL-2.0-only
# The tools must have been built: it times their library.

O ?= ../../../.build/bench
TOP := ../../..

include $(TOP)/tools/lib/lib.mk

CFLAGS ?= -O2 -g
override CFLAGS += -std=gnu11 -D_GNU_SOURCE -fno-strict-aliasing -Wall -Wextra -Werror \
	-I$(TOP)/uapi -I$(TOP)/tools/lib -I../../unit $(shell pkg-config --cflags $(LIB_PACKAGES))

$(O)/repair: main.c $(wildcard ../../unit/repair/*) $(O)/../tools/lib.a
	$(CC) $(CFLAGS) -o $@ $(filter %.c %.a,$^) $(shell pkg-config --libs $(LIB_PACKAGES))
