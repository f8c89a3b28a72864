# SPDX-License-Identifier: GPL-2.0-only
# The variables are kselftest's; the rules stand in for its lib.mk.

OUTPUT ?= ../.build/selftests

# Every other folder holds the scripts of one subject.
SUPPORT := agree bench demo fuzz host install lib networks rawnl releases traffic unit vm
SCRIPTS := $(sort $(filter-out $(SUPPORT:=/%),$(wildcard */*.sh)))
ON_REQUEST := debug/% long/% soak/%

TEST_PROGS := $(filter-out $(ON_REQUEST),$(SCRIPTS))
TEST_PROGS_EXTENDED := $(filter $(ON_REQUEST),$(SCRIPTS))
TEST_FILES := lib.sh lib bench demo networks releases settings
TEST_GEN_FILES := $(addprefix $(OUTPUT)/,traffic in_netns json_fields json_facts)

CFLAGS ?= -O2 -g
override CFLAGS += -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror

.PHONY: all list run_tests clean
all: $(TEST_GEN_FILES)

include agree/agree.mk bench/bench.mk rawnl/rawnl.mk

# Linked statically, it starts in half the time under emulation.
$(OUTPUT)/traffic: $(wildcard traffic/*.[ch]) lib/damage.h | $(OUTPUT)
	$(CC) $(CFLAGS) -static -o $@ $(filter %.c,$^)

$(OUTPUT)/in_netns: lib/in_netns.c | $(OUTPUT)
	$(CC) $(CFLAGS) -static -o $@ $<

$(OUTPUT)/json_fields: lib/json_fields.c | $(OUTPUT)
	$(CC) $(CFLAGS) -static -o $@ $< -ljson-c

$(OUTPUT)/json_facts: releases/json_facts.c | $(OUTPUT)
	$(CC) $(CFLAGS) -static -o $@ $< -ljson-c

$(OUTPUT):
	mkdir -p $@

list:
	@printf '%s\n' $(TEST_PROGS) $(TEST_PROGS_EXTENDED)

# On this machine's own kernel, which must have the module loaded.
run_tests: all
	@status=0; for t in $(TEST_PROGS); do \
		echo "# selftests: mpls_protect: $$t"; \
		PATH=$(abspath $(OUTPUT)):$$PATH ./$$t || [ $$? = 4 ] || status=1; \
	done; exit $$status

clean:
	$(RM) $(TEST_GEN_FILES)
