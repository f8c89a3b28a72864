# SPDX-License-Identifier: GPL-2.0-only
# "make install" and "make uninstall", for tools/Makefile.

KMOD_SOURCES := ../kmod/Kbuild $(filter-out %.mod.c,$(wildcard ../kmod/*.[ch] ../kmod/*/*.[ch]))
VERSION := $(shell sed -n 's/^MPROT_VERSION := //p' ../kmod/Kbuild)

$(O)/cli/main.o $(O)/plan/options.o: FLAGS += -DMPROT_VERSION='"$(VERSION)"'
$(O)/cli/main.o $(O)/plan/options.o: ../kmod/Kbuild

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
UNITDIR ?= $(PREFIX)/lib/systemd/system
PRESETDIR ?= $(UNITDIR)-preset
# DKMS looks nowhere else. From any other prefix it takes a copy.
SRCDIR ?= $(if $(filter /usr/local /usr/local/,$(PREFIX)),/usr,$(PREFIX))/src

DKMS_SOURCE = $(SRCDIR)/mpls_protect-$(VERSION)
DOCS = $(DATADIR)/doc/mplsprot
COMPLETIONS = $(DATADIR)/bash-completion/completions

# A program whose page is in section 1 is for any user.
USER_PROGRAMS = $(filter $(patsubst man/%.1,%,$(wildcard man/*.1)),$(PROGRAMS))
UNITS = $(wildcard packaging/systemd/*.service)

# $(call each,ACTION,MODE,FILES,FROM-PATTERN,TO-PATTERN): a recipe line for each file.
define each
$(foreach file,$(3),
@$(call $(1),$(2),$(file),"$(DESTDIR)$(subst %,$(patsubst $(4),%,$(file)),$(5))"))
endef

define manifest
$(call each,$(1),755,$(USER_PROGRAMS:%=$(O)/%),$(O)/%,$(BINDIR)/%)
$(call each,$(1),755,$(addprefix $(O)/,$(filter-out $(USER_PROGRAMS),$(PROGRAMS))),$(O)/%,$(SBINDIR)/%)
$(foreach n,1 5 8,$(call each,$(1),644,$(wildcard man/*.$(n)),man/%,$(MANDIR)/man$(n)/%))
$(call each,$(1),644,../uapi/mpls_protect.h,../uapi/%,$(INCLUDEDIR)/%)
$(call each,$(1),644,$(wildcard $(PROGRAMS:%=packaging/completion/%.sh)),packaging/completion/%.sh,$(COMPLETIONS)/%)
$(call each,$(1),644,$(UNITS),packaging/systemd/%,$(UNITDIR)/%)
$(call each,$(1),644,$(wildcard packaging/systemd/*.preset),packaging/systemd/%,$(PRESETDIR)/%)
endef

put = install -D -m $(1) $(2) $(3)
take = rm -f $(3)

.PHONY: install uninstall

install: all
	$(call manifest,put)
	@rm -rf "$(DESTDIR)$(DOCS)" "$(DESTDIR)$(DKMS_SOURCE)"
	@install -D -m 644 -t "$(DESTDIR)$(DOCS)" ../README README.md
	@cp -R examples "$(DESTDIR)$(DOCS)"
	@chmod -R u=rwX,go=rX "$(DESTDIR)$(DOCS)"
	@install -D -m 644 -t "$(DESTDIR)$(DKMS_SOURCE)" ../Kbuild packaging/dkms.conf
	@install -D -m 644 -t "$(DESTDIR)$(DKMS_SOURCE)/uapi" ../uapi/mpls_protect.h
	@set -e; for file in $(KMOD_SOURCES:../%=%); do \
		install -D -m 644 ../$$file "$(DESTDIR)$(DKMS_SOURCE)/$$file"; \
	done
	@sed -i 's/@VERSION@/$(VERSION)/' "$(DESTDIR)$(DKMS_SOURCE)/dkms.conf"
	@cd "$(DESTDIR)$(UNITDIR)" && sed -i 's|@SBINDIR@|$(SBINDIR)|' $(notdir $(UNITS))
	@echo 'Installed in $(DESTDIR)$(PREFIX). To build the module: dkms install $(DKMS_SOURCE)'

# A module whose source has gone makes DKMS fail for all others too.
uninstall:
	@if [ "$(DESTDIR)/var/lib/dkms/mpls_protect/$(VERSION)/source" -ef "$(DESTDIR)$(DKMS_SOURCE)" ]; then \
		echo 'DKMS still uses $(DKMS_SOURCE). First run: dkms remove mpls_protect/$(VERSION) --all' >&2; \
		exit 1; \
	fi
	$(call manifest,take)
	@rm -rf "$(DESTDIR)$(DOCS)" "$(DESTDIR)$(DKMS_SOURCE)"
