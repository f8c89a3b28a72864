# SPDX-License-Identifier: GPL-2.0-only

O ?= ../.build/tools
# Dependency files name their targets, so there must be one spelling.
override O := $(abspath $(O))
CFLAGS ?= -O2 -g
WERROR ?= -Werror
PKG_CONFIG ?= pkg-config

NL_CFLAGS := $(shell $(PKG_CONFIG) --cflags libnl-genl-3.0 2>/dev/null)
NL_LIBS := $(shell $(PKG_CONFIG) --libs libnl-genl-3.0 2>/dev/null)
FLAGS := -std=gnu11 -D_GNU_SOURCE -fno-strict-aliasing -Wall -Wextra -Wshadow -Wmissing-prototypes \
	 $(WERROR) -I../uapi -Ilib $(NL_CFLAGS)

LIB := $(patsubst %.c,$(O)/%.o,$(wildcard lib/*.c))
CLI := $(patsubst %.c,$(O)/%.o,$(wildcard cli/*.c))

PROGRAMS := mplsprot

.PHONY: all clean libnl
all: $(PROGRAMS:%=$(O)/%)

$(O)/mplsprot: $(CLI) $(LIB)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(NL_LIBS) $(LDLIBS)

$(O)/%.o: %.c Makefile | libnl
	@mkdir -p $(@D)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

libnl:
ifeq ($(NL_LIBS),)
	@echo "mplsprot needs pkg-config and libnl's headers. On Debian:" >&2
	@echo "    apt-get install pkg-config libnl-3-dev libnl-genl-3-dev" >&2
	@false
endif

clean:
	rm -f $(PROGRAMS:%=$(O)/%) $(LIB) $(CLI) $(LIB:.o=.d) $(CLI:.o=.d)

-include $(LIB:.o=.d) $(CLI:.o=.d)
