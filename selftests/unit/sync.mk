# SPDX-License-Identifier: GPL-2.0-only
# The part of mplsprot-sync that does no input or output.

SYNC_SRCS := $(patsubst %,../../tools/sync/%.c, \
	binding claims clash cover drains follow ingresses keep naming needs neighbours offload probes \
	probing settings shared switches wanted watch)

$(foreach test,sync sync_changes sync_probes, \
	$(eval $(test)_SRCS := $(SYNC_SRCS)) \
	$(eval $(test)_CFLAGS = $$(TOOL_CFLAGS) -I../../tools/sync) \
	$(eval $(test)_LIBS = $$(TOOL_LIBS)))
