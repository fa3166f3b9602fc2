# The smallest build, against musl, and the guests that are unlike tests/vm's usual one.

MUSL := $(BUILD)/musl
MUSL_MAKE = $(MAKE) $(JOBS) CC=musl-gcc WERROR=1 $(SMALLEST)
SMALLEST_SOURCES := $(filter-out $(foreach part,$(PARTS),$($(part)_SOURCES)) $(OTHER_GPIOD), \
	$(shell find daemon lib tools/common tools/panelctl -name '*.c'))

.PHONY: check-musl smallest-objects check-static check-arm-vm
smallest-objects: $(call objects,$(SMALLEST_SOURCES))

# It only compiles, with this machine's headers for the four libraries, so it needs no download.
check-musl: deps-musl
	@tests/products/link-headers $(MUSL)/headers gpiod.h libconfig.h xf86drm.h xf86drmMode.h
	@+$(MUSL_MAKE) BUILD=$(MUSL)/compiled CPPFLAGS='-isystem $(MUSL)/headers' CFLAGS=-O0 smallest-objects

STATIC_MAKE = PKG_CONFIG_LIBDIR='$(abspath $(MUSL))/libraries/lib/pkgconfig' PKG_CONFIG_PATH= \
	$(MUSL_MAKE) CPPFLAGS='-isystem $(MUSL)/libraries/include' CFLAGS=-O2 LDFLAGS='-static -s'

# The first need a part that is left out, and the others glibc's heap statistics or its ioctl().
NOT_FOR_MUSL := $(addprefix tests/,panelctl/setup/% panelctl/test_import.c engine/test_waiting.c \
	released/% $(addprefix daemon/test_,control.c daemon.c record.c released.c) \
	support/census.c engine/test_week.c engine/test_failing_calls.c \
	daemon/test_failing_system_calls.c source/drm/test_drm.c)

check-static: deps-static vm-kernel
	@tests/products/build-libraries $(MUSL)/libraries
	@+$(STATIC_MAKE) BUILD=$(MUSL)/tested SIMULATOR=yes TESTS_LEFT_OUT='$(NOT_FOR_MUSL)' run-tests
	@rm -rf $(MUSL)/root
	@+$(STATIC_MAKE) BUILD=$(MUSL)/static PREFIX=/usr DESTDIR=$(MUSL)/root install-files
	@+$(MAKE) $(JOBS) $(SMALLEST) BUILD=$(MUSL)/glibc $(MUSL)/glibc/paneld
	@+$(MAKE) $(JOBS) $(BUILD)/paneld $(VM)/judge
	@tests/vm/prepare $(VM)
	@tests/products/busybox/run $(BUILD)

# The guests' kernel runs armhf programs too, so one build serves both.
$(BUILD)/arm-vm/fb: tests/vm/fb.c | sysroots
	@mkdir -p $(@D)
	$(TRIPLET_armhf)-gcc --sysroot=$(SYSROOTS)/armhf $(call sysroot_includes,armhf) -U_TIME_BITS -O2 -static \
		-B$(call sysroot_libraries,armhf) -L$(call sysroot_libraries,armhf) -o $@ $<

# `make check-arm-vm ARCH=armhf` tries one of the two packages.
ARM_VM_ARCHITECTURES := $(or $(call given,ARCH),$(DEB_ARCHITECTURES))
check-arm-vm: deps-arm-vm $(BUILD)/arm-vm/fb $(ARM_VM_ARCHITECTURES:%=deb/trixie/%) $(DEBS)/qemu/qemu-arm
	@+$(MAKE) $(JOBS) $(VM)/judge
	@tests/vm/unpack-kernel $(BUILD)/arm-vm/kernel arm64
	@$(foreach name,$(ARM_VM_ARCHITECTURES), \
		tests/products/arm/run $(BUILD) $(DEBS)/trixie/paneld_$(VERSION)_$(name).deb &&) true
