# SPDX-License-Identifier: GPL-2.0-only

$(foreach test,psc_fsm psc_message psc_pair, \
	$(eval $(test)_SRCS := ../../kmod/proto/psc_fsm.c) \
	$(eval $(test)_CFLAGS := -Ishim -I../../kmod -I../../uapi))
