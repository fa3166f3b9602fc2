# Installation. It never touches boot files, and never overwrites a configuration.

BINDIR := $(PREFIX)/bin
DATADIR := $(PREFIX)/share/paneld
UNITDIR ?= $(PREFIX)/lib/systemd/system
CONFIG := /etc/paneld/paneld.conf

.PHONY: install
install: all
	install -D -t $(DESTDIR)$(BINDIR) $(addprefix $(BUILD)/,paneld panelctl paneld-demo)
	install -D -m 644 -t $(DESTDIR)$(DATADIR)/modules conf/modules/*.conf
	install -d $(DESTDIR)$(UNITDIR)
	sed 's|@BINDIR@|$(BINDIR)|' systemd/paneld.service.in >$(DESTDIR)$(UNITDIR)/paneld.service
	test -e $(DESTDIR)$(CONFIG) || install -D -m 644 conf/paneld.conf $(DESTDIR)$(CONFIG)
