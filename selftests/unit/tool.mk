# SPDX-License-Identifier: GPL-2.0-only

TOOL_SRCS := $(wildcard ../../tools/lib/*.c)
TOOL_CFLAGS := -fno-strict-aliasing -I../../uapi -I../../tools/lib \
	-DUAPI_HEADER='"$(abspath ../../uapi/mpls_protect.h)"' \
	$(shell pkg-config --cflags libnl-genl-3.0)
TOOL_LIBS := $(shell pkg-config --libs libnl-genl-3.0)

$(foreach test,$(basename $(wildcard tool_*.c)), \
	$(eval $(test)_SRCS := $(TOOL_SRCS)) \
	$(eval $(test)_CFLAGS := $$(TOOL_CFLAGS)) \
	$(eval $(test)_LIBS := $(TOOL_LIBS)))
