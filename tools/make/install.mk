# Installation. It never touches boot files, and never overwrites a configuration. It writes
# nothing in the checkout, where sudo would leave files of root's.

BINDIR := $(PREFIX)/bin
DATADIR := $(PREFIX)/share/paneld
DOCDIR := $(PREFIX)/share/doc/paneld
MANDIR := $(PREFIX)/share/man
CONFIG := /etc/paneld/paneld.conf

# systemd, udev and bash look under these two prefixes only.
SYSTEM_PREFIX := $(if $(filter /usr /usr/,$(PREFIX)),/usr,/usr/local)
UNITDIR ?= $(SYSTEM_PREFIX)/lib/systemd/system
INITDIR ?= /etc/init.d
RULES := $(SYSTEM_PREFIX)/lib/udev/rules.d/70-paneld.rules
SYSUSERS := $(SYSTEM_PREFIX)/lib/sysusers.d/paneld.conf
MODULES_LOAD := $(SYSTEM_PREFIX)/lib/modules-load.d/paneld.conf
COMPLETIONS := $(SYSTEM_PREFIX)/share/bash-completion/completions

MODULE_FILES := $(wildcard conf/modules/*.conf)
DROP_INS := $(wildcard systemd/drop-ins/*.conf)
DOCS := $(wildcard docs/*.md docs/pictures/*)
MADE_FOLDERS := $(DATADIR)/made-folders

INSTALLED := $(addprefix $(BINDIR)/,paneld panelctl paneld-demo) $(INITDIR)/S50paneld \
	$(MODULE_FILES:conf/%=$(DATADIR)/%) \
	$(DATADIR)/example.conf $(DROP_INS:systemd/%=$(DATADIR)/%) $(DOCS:docs/%=$(DOCDIR)/%) \
	$(UNITDIR)/paneld.service $(UNITDIR)/paneld@.service $(UNITDIR)/paneld-output.service \
	$(RULES) $(SYSUSERS) \
	$(MODULES_LOAD) $(COMPLETIONS)/panelctl $(COMPLETIONS)/paneld \
	$(addprefix $(MANDIR)/,man1/panelctl.1 man5/paneld.conf.5 man8/paneld.8 man8/paneld-demo.8)

# $(call install_unit,UNIT,CONFIGURATION,PANEL[,TEMPLATE])
install_unit = sed -e 's|@BINDIR@|$(BINDIR)|; s|@CONFIG@|/etc/paneld/$(2).conf|' \
	-e 's|@DESCRIPTION@|Screen mirror on $(3)|' systemd/$(or $(4),paneld).service.in | \
	install -D -m 644 /dev/stdin '$(DESTDIR)$(UNITDIR)/$(1)'

# $(call install_man,SOURCE,NAME,SECTION,SUMMARY)
install_man = page=$$(tools/packaging/install/man-page docs/$(1).md $(2) $(3) $(VERSION) '$(4)') && \
	printf '%s\n' "$$page" | install -D -m 644 /dev/stdin '$(DESTDIR)$(MANDIR)/man$(3)/$(2).$(3)'

.PHONY: install install-files install-man note-folders uninstall
install: install-files install-man
ifeq ($(SYSTEMD),yes)
	@$(if $(DESTDIR),,tools/packaging/install/activate $(SYSUSERS))
	@cat tools/packaging/install/next-steps
else
	@echo 'paneld is installed. $(INITDIR)/S50paneld starts it; see $(DOCDIR)/products.md.'
endif

# A package's folders are its package manager's business.
install-files install-man: $(if $(filter install,$(MAKECMDGOALS)),note-folders)
note-folders: all
	@tools/packaging/install/folders note '$(DESTDIR)' $(MADE_FOLDERS) $(INSTALLED)

install-files: all
	install -D -t '$(DESTDIR)$(BINDIR)' $(PROGRAMS:%=$(BUILD)/%)
	install -D -m 644 -t '$(DESTDIR)$(DATADIR)/modules' conf/modules/*.conf
	install -D -m 644 conf/paneld.conf '$(DESTDIR)$(DATADIR)/example.conf'
	install -D -m 644 -t '$(DESTDIR)$(DOCDIR)' docs/*.md
	install -D -m 644 -t '$(DESTDIR)$(DOCDIR)/pictures' docs/pictures/*
ifeq ($(SYSTEMD),yes)
	install -D -m 644 -t '$(DESTDIR)$(DATADIR)/drop-ins' systemd/drop-ins/*.conf
	@$(call install_unit,paneld.service,paneld,a small TFT)
	@$(call install_unit,paneld@.service,%i,the small TFT %i)
	@$(call install_unit,paneld-output.service,paneld,,paneld-output)
	sed 's|@BINDIR@|$(BINDIR)|' systemd/70-paneld.rules.in | install -D -m 644 /dev/stdin '$(DESTDIR)$(RULES)'
	install -D -m 644 systemd/paneld.sysusers '$(DESTDIR)$(SYSUSERS)'
	install -D -m 644 systemd/paneld.modules-load '$(DESTDIR)$(MODULES_LOAD)'
	test -e '$(DESTDIR)$(CONFIG)' || test -L '$(DESTDIR)$(CONFIG)' || \
		install -D -m 644 conf/paneld.conf '$(DESTDIR)$(CONFIG)'
else
# No example goes in /etc, since init would run it at the next boot and drive unconfirmed pins.
	install -D tools/packaging/busybox/S50paneld '$(DESTDIR)$(INITDIR)/S50paneld'
	sed -i 's|^bindir=.*|bindir=$(BINDIR)|' '$(DESTDIR)$(INITDIR)/S50paneld'
endif
	install -D -m 644 tools/packaging/install/completion.bash '$(DESTDIR)$(COMPLETIONS)/panelctl'
	ln -sf panelctl '$(DESTDIR)$(COMPLETIONS)/paneld'

install-man:
ifeq ($(shell command -v lowdown),)
	@echo 'The man pages are left out: they need lowdown, which `make deps` installs.' >&2
else
	@$(call install_man,panelctl,panelctl,1,set up and control a panel that paneld drives)
	@$(call install_man,configuration,paneld.conf,5,configuration of paneld)
	@$(call install_man,paneld,paneld,8,mirror the screen onto a small TFT)
	$(if $(filter paneld-demo,$(PROGRAMS)),ln -sf paneld.8 '$(DESTDIR)$(MANDIR)/man8/paneld-demo.8')
endif

uninstall:
	@$(if $(DESTDIR),,tools/packaging/install/deactivate '$(BINDIR)/panelctl')
	@rm -f $(INSTALLED:%='$(DESTDIR)%')
	@tools/packaging/install/folders remove '$(DESTDIR)' $(MADE_FOLDERS) $(DATADIR)/modules \
		$(DATADIR)/drop-ins $(DATADIR) $(DOCDIR)/pictures $(DOCDIR)
	@$(if $(DESTDIR),,test ! -d /run/systemd/system || systemctl daemon-reload)
	@echo 'paneld is removed. /etc/paneld, /var/lib/paneld and any user paneld are kept.'
