# SPDX-License-Identifier: GPL-2.0-only
# The tools' library is built once, with the sanitizers, for all the tests that use it.

include ../../tools/lib/lib.mk

TOOL_CFLAGS := -fno-strict-aliasing -I../../uapi -I../../tools/lib \
	-DUAPI_HEADER='"$(abspath ../../uapi/mpls_protect.h)"' \
	$(shell pkg-config --cflags $(LIB_PACKAGES))
TOOL_LIBS := $(O)/tools.a $(shell pkg-config --libs $(LIB_PACKAGES))
TOOL_OBJECTS := $(patsubst ../../%.c,$(O)/%.o,$(call lib_sources,../../tools))
TOOL_TESTS := $(basename $(wildcard tool_*.c))

$(O)/tools/%.o: ../../tools/%.c tool.mk Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(TOOL_CFLAGS) -MMD -MP -c -o $@ $<

$(O)/tools.a: $(TOOL_OBJECTS)
	@rm -f $@
	$(AR) rcs $@ $^

$(addprefix $(O)/,$(TOOL_TESTS) plan $(basename $(wildcard sync*.c))): $(O)/tools.a

$(foreach test,$(TOOL_TESTS), \
	$(eval $(test)_CFLAGS := $$(TOOL_CFLAGS)) \
	$(eval $(test)_LIBS := $(TOOL_LIBS)))

# It asks the module's own selector.
tool_spare_SRCS := ../../kmod/proto/selector.c
tool_spare_CFLAGS += -Ishim -I../../kmod

# It plays the module.
tool_store_LIBS += $(foreach name,mp_listen mp_get mp_dump_once nl_recv poll,-Wl,--wrap=$(name))

-include $(wildcard $(TOOL_OBJECTS:.o=.d))

# A source that has moved is still named by the dependencies of an earlier build.
../../tools/%.c: ;
