# SPDX-License-Identifier: GPL-2.0-only

O ?= ../.build/tools
# Dependency files name their targets, so there must be one spelling.
override O := $(abspath $(O))
CFLAGS ?= -O2 -g
WERROR ?= -Werror
PKG_CONFIG ?= pkg-config

include lib/lib.mk

LIBRARY_CFLAGS := $(shell $(PKG_CONFIG) --cflags $(LIB_PACKAGES) libcgraph 2>/dev/null)
LIBRARY_LIBS := $(shell $(PKG_CONFIG) --libs $(LIB_PACKAGES) libcgraph 2>/dev/null)
FLAGS := -std=gnu11 -D_GNU_SOURCE -fno-strict-aliasing -Wall -Wextra -Wshadow -Wmissing-prototypes \
	 $(WERROR) -I../uapi -Ilib $(LIBRARY_CFLAGS)

objects = $(patsubst %.c,$(O)/%.o,$(wildcard $(1:%=%/*.c)))
LIB_OBJECTS := $(call objects,$(LIB_LAYERS:%=lib/%))
OBJECTS := $(LIB_OBJECTS) $(call objects,cli sync oam plan)

PROGRAMS := mplsprot mplsprot-sync mplsprot-oam mplsprot-plan

.PHONY: all clean libraries layers
all: $(PROGRAMS:%=$(O)/%)

$(O)/lib.a: $(LIB_OBJECTS)
	@rm -f $@
	$(AR) rcs $@ $^

$(O)/mplsprot: $(call objects,cli)
$(O)/mplsprot-sync: $(call objects,sync)
$(O)/mplsprot-oam: $(call objects,oam)
$(O)/mplsprot-plan: $(call objects,plan)

# Each program takes from the archive, and from the libraries, only what it uses.
$(PROGRAMS:%=$(O)/%): $(O)/lib.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(O)/lib.a \
		-Wl,--as-needed $(LIBRARY_LIBS) $(LDLIBS)

$(O)/%.o: %.c Makefile | libraries
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

libraries:
ifeq ($(LIBRARY_LIBS),)
	@echo "The tools need pkg-config and the headers of libnl, json-c, Graphviz, utf8proc and libsystemd. On Debian:" >&2
	@echo "    apt-get install pkgconf libnl-genl-3-dev libnl-route-3-dev libjson-c-dev libgraphviz-dev libutf8proc-dev libsystemd-dev" >&2
	@false
endif

layers:
	@echo $(LIB_LAYERS:%=lib/%)

clean:
	rm -f $(PROGRAMS:%=$(O)/%) $(O)/lib.a $(OBJECTS) $(OBJECTS:.o=.d)

include packaging/install.mk

-include $(OBJECTS:.o=.d)
