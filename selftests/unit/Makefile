# SPDX-License-Identifier: GPL-2.0-only
# Each NAME.c here is a program. A fragment *.mk may set, for it,
#   NAME_SRCS    more sources, relative to this directory
#   NAME_CFLAGS  more flags
#   NAME_LIBS    libraries

O ?= ../../.build/unit

CFLAGS ?= -O1 -g
override CFLAGS += -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror \
	-fsanitize=address,undefined -fno-sanitize-recover=all

TESTS := $(basename $(wildcard *.c))

.PHONY: all run clean
all: $(addprefix $(O)/,$(TESTS))

FRAGMENTS := $(wildcard *.mk)
include $(FRAGMENTS)

# With several sources -MMD would keep only the last one's headers.
.SECONDEXPANSION:
$(O)/%: %.c $$($$*_SRCS) $(FRAGMENTS) Makefile
	@mkdir -p $(O)
	$(CC) $(CFLAGS) $($*_CFLAGS) -MM -MP -MT $@ $< $($*_SRCS) >$@.d
	$(CC) $(CFLAGS) $($*_CFLAGS) -o $@ $< $($*_SRCS) $($*_LIBS)

run: all
	@set -e; for t in $(TESTS); do $(O)/$$t; done

clean:
	$(RM) -r $(O)

-include $(wildcard $(O)/*.d)
