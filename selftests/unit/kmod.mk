# SPDX-License-Identifier: GPL-2.0-only
# The module's pure files, with shim/ in place of the kernel's own headers.

KMOD := ../../kmod

bfd_fsm_SRCS := $(KMOD)/proto/bfd_fsm.c
bfd_pair_SRCS := $(KMOD)/proto/bfd_fsm.c
governor_SRCS := $(KMOD)/proto/governor.c
meter_SRCS := $(KMOD)/proto/lm.c $(KMOD)/proto/meter.c
selector_SRCS := $(KMOD)/proto/selector.c
trailer_SRCS := $(KMOD)/proto/trailer.c
window_SRCS := $(KMOD)/proto/window.c
wire_SRCS := $(KMOD)/proto/wire.c

$(foreach test,bfd_fsm bfd_pair governor meter selector trailer wheel window wire, \
	$(eval $(test)_CFLAGS := -Ishim -I$(KMOD) -I../../uapi))
# The fuzzers share shim/, and have other stand-ins for these.
wheel_CFLAGS += -Iwheel
