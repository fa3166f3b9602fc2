# The Debian package, for this machine's release and architecture, and the checks of installing.

DEB = $(BUILD)/paneld_$(VERSION)_$(shell dpkg --print-architecture).deb
DEB_ROOT := $(BUILD)/deb/root
debian_flags = $(1)="$$(DEB_BUILD_MAINT_OPTIONS=hardening=+all dpkg-buildflags --get $(1))"
DEB_MAKE = $(MAKE) $(JOBS) BUILD=$(BUILD)/deb \
	$(foreach name,CPPFLAGS CFLAGS LDFLAGS,$(call debian_flags,$(name)))

.PHONY: deb check-package
deb: deps-deb
	@rm -rf $(DEB_ROOT) $(BUILD)/deb/debian
	@+$(DEB_MAKE) -s PREFIX=/usr DESTDIR=$(DEB_ROOT) install-files install-man
	@cp -r tools/deb/debian $(BUILD)/deb
	@CC='$(CC)' tools/deb/assemble $(BUILD)/deb/debian $(DEB_ROOT) $(DEB)

check-package: deps-package-check deb
	lintian --fail-on error,warning --tag-display-limit 0 $(DEB)
	@tests/install/run
