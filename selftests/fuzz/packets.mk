# SPDX-License-Identifier: GPL-2.0-only
# The packets that are handed up: picking them in the module, and answering them with ICMP.

labels_SRCS += kmod/datapath/intercept.c kmod/datapath/lookahead.c
