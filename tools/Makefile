# SPDX-License-Identifier: GPL-2.0-only

O ?= ../.build/tools
# Dependency files name their targets, so there must be one spelling.
override O := $(abspath $(O))
CFLAGS ?= -O2 -g
WERROR ?= -Werror
PKG_CONFIG ?= pkg-config

NL_CFLAGS := $(shell $(PKG_CONFIG) --cflags libnl-genl-3.0 2>/dev/null)
NL_LIBS := $(shell $(PKG_CONFIG) --libs libnl-genl-3.0 2>/dev/null)
JSON_CFLAGS := $(shell $(PKG_CONFIG) --cflags json-c 2>/dev/null)
JSON_LIBS := $(shell $(PKG_CONFIG) --libs json-c 2>/dev/null)
DOT_CFLAGS := $(shell $(PKG_CONFIG) --cflags libcgraph libutf8proc 2>/dev/null)
DOT_LIBS := $(shell $(PKG_CONFIG) --libs libcgraph libutf8proc 2>/dev/null)
FLAGS := -std=gnu11 -D_GNU_SOURCE -fno-strict-aliasing -Wall -Wextra -Wshadow -Wmissing-prototypes \
	 $(WERROR) -I../uapi -Ilib -Ihost $(NL_CFLAGS)

objects = $(patsubst %.c,$(O)/%.o,$(wildcard $(1:%=%/*.c)))
OBJECTS := $(call objects,lib host cli sync plan)

PROGRAMS := mplsprot mplsprot-sync mplsprot-plan

.PHONY: all clean libraries
all: $(PROGRAMS:%=$(O)/%)

$(O)/mplsprot: $(call objects,cli host lib)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NL_LIBS) $(LDLIBS)

$(call objects,sync): FLAGS += $(JSON_CFLAGS)
$(O)/mplsprot-sync: $(call objects,sync host lib)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NL_LIBS) $(JSON_LIBS) $(LDLIBS)

$(call objects,plan): FLAGS += $(JSON_CFLAGS) $(DOT_CFLAGS)
$(O)/mplsprot-plan: $(call objects,plan lib)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NL_LIBS) $(JSON_LIBS) $(DOT_LIBS) $(LDLIBS)

$(O)/%.o: %.c Makefile | libraries
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

libraries:
ifeq ($(and $(NL_LIBS),$(JSON_LIBS),$(DOT_LIBS)),)
	@echo "The tools need pkg-config and the headers of libnl, json-c, Graphviz and utf8proc. On Debian:" >&2
	@echo "    apt-get install pkgconf libnl-genl-3-dev libjson-c-dev libgraphviz-dev libutf8proc-dev" >&2
	@false
endif

clean:
	rm -f $(PROGRAMS:%=$(O)/%) $(OBJECTS) $(OBJECTS:.o=.d)

include packaging/install.mk

-include $(OBJECTS:.o=.d)
