# SPDX-License-Identifier: GPL-2.0-only
# The packets that are handed up: picking them in the module, and answering them with ICMP.

labels_SRCS += kmod/datapath/intercept.c kmod/datapath/lookahead.c

TARGETS += icmp
icmp_SRCS := tools/oam/icmp.c tools/oam/packet.c
$(patsubst %.c,$(O)/%.o,$(HERE)/icmp.c $(icmp_SRCS)): FLAGS := -I$(TOP)/tools/lib -I$(TOP)/tools/oam \
	$(shell pkg-config --cflags libnl-genl-3.0)
