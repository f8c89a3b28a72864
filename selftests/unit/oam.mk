# SPDX-License-Identifier: GPL-2.0-only
# The pure parts of mplsprot-oam's ICMP, and of the journal.

tool_icmp_SRCS := ../../tools/oam/icmp.c ../../tools/oam/packet.c
tool_history_SRCS := ../../tools/cli/history.c
