# SPDX-License-Identifier: GPL-2.0-only

VM := selftests/vm

.PHONY: kmod
kmod:
	+@kernel=$$($(VM)/fetch-kernel.sh $(KERNEL)) && \
		$(VM)/build-kmod.sh $$kernel/build .build/$(KERNEL) CONFIG_DEBUG_INFO_BTF_MODULES=
