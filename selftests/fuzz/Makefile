# SPDX-License-Identifier: GPL-2.0-only
# The libFuzzer targets. NAME is made of NAME.c and NAME_SRCS, from the top of the tree.

TOP := ../..
O ?= $(TOP)/.build/fuzz
HERE := selftests/fuzz

TARGETS := bfd config echo labels messages psc

bfd_SRCS := kmod/proto/bfd_auth.c kmod/proto/bfd_fsm.c
config_SRCS := $(patsubst $(TOP)/%,%,$(wildcard $(addprefix $(TOP)/tools/lib/, \
	$(addsuffix /*.c,base model text triggers grammar) module/codec.c \
	config/check.c config/config.c config/file.c)))
echo_SRCS := $(patsubst $(TOP)/%,%,$(wildcard $(addprefix $(TOP)/tools/lib/, \
	$(addsuffix /*.c,base model text triggers echo) \
	$(addprefix host/,interfaces.c nexthop.c prefix.c rtnl.c))))
labels_SRCS := $(addprefix kmod/datapath/,express.c forward.c loop.c output.c replicate.c sequence.c \
	shortcut.c spread.c) \
	$(addprefix kmod/,model/label_table.c oam/gach_rx.c model/merge.c proto/window.c proto/wire.c) \
	$(addprefix $(HERE)/,router.c shim/skbuff.c unreached.c)
messages_SRCS := $(addprefix kmod/proto/,lm.c meter.c trailer.c wire.c)
psc_SRCS := kmod/proto/psc_fsm.c
-include packets.mk

CC := clang
CFLAGS ?= -O1 -gline-tables-only
# Addresses must not steer a run, or its seed would not decide it. So the depth of the
# stack is no coverage, and the check that compares pointers as numbers is left out.
override CFLAGS += -std=gnu11 -D_GNU_SOURCE -Wall -Werror -fno-strict-aliasing -fno-pie \
	-fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
	-fno-sanitize=pointer-overflow -fno-sanitize-coverage=stack-depth -I$(TOP)/uapi

# As in the kernel, where only machines that allow it get unaligned headers.
FLAGS := -fno-sanitize=alignment -include shim/kernel.h -I../unit/shim -I$(TOP)/kmod \
	-idirafter $(O)/empty

objects = $(patsubst %.c,$(O)/%.o,$(HERE)/$1.c $($1_SRCS))

$(call objects,config) $(call objects,echo): FLAGS := -I$(TOP)/tools/lib \
	$(shell pkg-config --cflags libnl-genl-3.0 libutf8proc) \
	-DUAPI_HEADER='"$(abspath $(TOP)/uapi/mpls_protect.h)"'
$(O)/config: LIBS := $(shell pkg-config --libs libnl-genl-3.0 libutf8proc)

$(O)/echo: LIBS := $(shell pkg-config --libs libnl-route-3.0 libutf8proc)

EMPTY := $(addprefix $(O)/empty/,$(sort \
	$(shell sed -n 's/^.include <\(.*\)>.*/\1/p' $(TOP)/kmod/*/*.[ch])))

.PHONY: all
all: $(addprefix $(O)/,$(TARGETS))

$(EMPTY):
	@mkdir -p $(@D) && touch $@

$(O)/%.o: $(TOP)/%.c Makefile | $(EMPTY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) -MMD -MP -c -o $@ $<

.SECONDEXPANSION:
$(addprefix $(O)/,$(TARGETS)): $$(call objects,$$(@F))
	$(CC) $(CFLAGS) -no-pie -o $@ $^ $(LIBS)

-include $(wildcard $(foreach target,$(TARGETS),$(patsubst %.o,%.d,$(call objects,$(target)))))
