# SPDX-License-Identifier: GPL-2.0-only

VM := selftests/vm
BUILD := .build
KDIR ?= /lib/modules/$(shell uname -r)/build
TOOLS_MAKE = $(MAKE) --no-print-directory -C tools O=$(abspath $(BUILD))/tools

export KERNEL CLOCK CASE JOBS VMFLAGS TOPOLOGY LSPS PROTECT FAIL

.PHONY: all kmod tools install uninstall deb test test-kernels test-all test-debug test-install fuzz bench demo lint clean help

all: kmod tools

kmod:
ifdef KERNEL
	+@$(VM)/build-series.sh $(KERNEL)
else
	+@$(VM)/build-kmod.sh $(KDIR) $(BUILD)/native
endif

tools:
	@mkdir -p $(BUILD)
	+@flock $(BUILD)/lock $(TOOLS_MAKE)

# DKMS builds the module, so these need no kernel headers.
install: tools
install uninstall:
	+@$(TOOLS_MAKE) $@ DESTDIR="$(if $(filter-out /%,$(firstword $(DESTDIR))),$(CURDIR)/)$(DESTDIR)"

deb:
	@tools/packaging/deb.sh $(BUILD)/deb

test:
	@$(VM)/suite.sh $(T)

test-kernels:
	@$(VM)/suite.sh --others $(T)

test-all:
ifneq ($(T)$(KERNEL)$(CASE),)
	@$(VM)/suite.sh --all $(T)
else
	@.ci/run --all
endif

fuzz:
	@selftests/fuzz/run.sh --seconds $(or $(SECONDS_EACH),120) $(F)

test-debug:
	@$(VM)/suite.sh --debug $(T)

test-install:
	@selftests/install/run.sh $(CASE)

bench:
	@selftests/bench/run.sh $(B)

demo:
	@selftests/demo/run.sh $(SCENARIO)

lint:
	@.ci/lint $(L)

clean:
	$(RM) -r $(BUILD)

help:
	@echo 'make [KDIR=DIR]   build $(BUILD)/native/kmod/mpls_protect.ko and $(BUILD)/tools/'
	@echo 'make KERNEL=6.12  the same for that Debian kernel, in $(BUILD)/6.12/'
	@echo 'make KERNEL=newest   the same for the newest kernel in Debian backports'
	@echo 'make deb          build a DKMS package and a tools package, in $(BUILD)/deb/'
	@echo 'make install      install the tools, and the source for DKMS; takes PREFIX and DESTDIR'
	@echo 'make uninstall    remove them'
	@echo 'make demo         cut a link under traffic, in a VM; SCENARIO=NAME chooses'
	@echo 'make demo TOPOLOGY=FILE.dot   plan that network, build it, and cut every link'
	@echo 'make test         run the tests on Linux 6.12; T=NAME, CASE=NAME and KERNEL=6.1 choose'
	@echo 'make test T=long  run those with whole networks of FRR, or of mplsprot-plan'
	@echo 'make test-kernels run those that depend on the kernel, on Linux 6.1 and the newest'
	@echo 'make test-all     run them all on every kernel, with lint and test-install; T=NAME chooses'
	@echo 'make fuzz         fuzz the parsers at length; F=NAME and SECONDS_EACH=N choose'
	@echo 'make test-debug   run them on a kernel with KASAN, lockdep and kmemleak'
	@echo 'make test-install test the packages and "make install", in a sandbox and a VM'
	@echo 'make bench        measure the module and its peers; B=NAME and CLOCK=NAME choose'
	@echo 'make lint         run all linters; L=NAME chooses'
	@echo 'make clean        remove $(BUILD)/'
