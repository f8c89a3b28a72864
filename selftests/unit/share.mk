# SPDX-License-Identifier: GPL-2.0-only

share_SRCS := ../../kmod/proto/share.c ../../kmod/proto/selector.c
share_CFLAGS := -Ishim -I../../kmod -I../../uapi -I$(O)

# The rest of that file needs the kernel.
$(O)/share: $(O)/flow_prefers.h
$(O)/flow_prefers.h: ../../kmod/datapath/spread.c share.mk
	@mkdir -p $(@D)
	sed -n '/^unsigned int mprot_flow_prefers/,/^}/p' $< >$@
