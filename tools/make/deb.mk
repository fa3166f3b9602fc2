# The Debian packages, and the checks of installing.

DEB = $(BUILD)/paneld_$(VERSION)_$(shell dpkg --print-architecture).deb
DEB_ROOT := $(BUILD)/deb/root
debian_flags = $(1)="$$(DEB_BUILD_MAINT_OPTIONS=hardening=+all dpkg-buildflags --get $(1))"
DEB_MAKE = $(MAKE) $(JOBS) BUILD=$(BUILD)/deb $(PARTS:%=%=yes) \
	$(foreach name,CPPFLAGS CFLAGS LDFLAGS,$(call debian_flags,$(name)))

# A board is RELEASE/ARCH.
DEBS := $(BUILD)/debs
DEB_RELEASES := bookworm trixie
DEB_ARCHITECTURES := arm64 armhf
BOARDS := $(foreach release,$(DEB_RELEASES),$(DEB_ARCHITECTURES:%=$(release)/%))
board_deb = $(DEBS)/$(*D)/paneld_$(VERSION)_$(*F).deb

# Not from the environment, where those who build kernels keep an ARCH.
given = $(if $(filter command,$(origin $(1))),$($(1)))
BOARD := $(call given,RELEASE)/$(call given,ARCH)

.PHONY: deb native-deb source-deb deb-version known-board check-package check-deb check-debs \
	$(BOARDS:%=deb/%) $(BOARDS:%=check-deb/%)
deb: $(if $(filter /,$(BOARD)),native-deb,known-board $(addprefix deb/,$(filter $(BOARDS),$(BOARD))))
check-deb: known-board $(addprefix check-deb/,$(filter $(BOARDS),$(BOARD)))
check-debs: $(BOARDS:%=check-deb/%)

known-board:
	@$(if $(filter $(BOARDS),$(BOARD)),,$(error Give both ARCH (one of: $(DEB_ARCHITECTURES)) and \
		RELEASE (one of: $(DEB_RELEASES)). On any other board, ARMv6 among them, run plain `make deb`))

deb-version:
	@grep -qFm1 'paneld ($(VERSION)) ' <tools/packaging/deb/debian/changelog || \
		{ echo 'Add an entry for $(VERSION) to tools/packaging/deb/debian/changelog.' >&2; exit 1; }

# The manual installs paneld_*.deb, which must not match an older version's package too.
other_versions = $(filter-out $(1)/paneld_$(VERSION)_%,$(wildcard $(1)/paneld_*.deb))

native-deb: deps-deb deb-version
	@rm -rf $(DEB_ROOT) $(BUILD)/deb/debian $(call other_versions,$(BUILD))
	@+$(DEB_MAKE) -s PREFIX=/usr DESTDIR=$(DEB_ROOT) install-files install-man
	@cp -r tools/packaging/deb/debian $(BUILD)/deb
	@CC='$(CC)' tools/packaging/deb/assemble $(BUILD)/deb/debian $(DEB_ROOT) $(DEB)

source-deb: deps-cross-deb deb-version
	@tools/packaging/deb/source $(DEBS)/source

$(BOARDS:%=deb/%): deb/%: source-deb
	@rm -f $(call other_versions,$(DEBS)/$(*D))
	@tools/packaging/deb/cross-build $(*D) $(*F) $(DEBS)/source $(DEBS)/roots $(board_deb)

# Debian 13's QEMU is static, so it runs in a root that has none of this machine's libraries.
$(DEBS)/qemu/qemu-arm: | deps-cross-deb
	@tools/packaging/deb/fetch-root $(DEBS)/roots/qemu.tar trixie --variant=extract --include=qemu-user
	@mkdir -p $(@D)
	@tar -xf $(DEBS)/roots/qemu.tar -C $(@D) --strip-components=3 ./usr/bin/qemu-aarch64 ./usr/bin/qemu-arm
	@rm $(DEBS)/roots/qemu.*

$(BOARDS:%=check-deb/%): check-deb/%: deb/% $(DEBS)/qemu/qemu-arm
	@tests/install/cross $(*D) $(DEBS)/qemu $(DEBS)/roots $(board_deb)

check-package: deps-package-check native-deb
	lintian --fail-on error,warning --tag-display-limit 0 $(DEB)
	@tests/install/run
