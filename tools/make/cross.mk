# Builds for ARM boards, and the unit tests under qemu-user. The two sysroots are of different
# Debian releases, so that both versions of libgpiod and libconfig are built whatever the host has.

SUITE_arm64 := trixie
SUITE_armhf := bookworm
TRIPLET_arm64 := aarch64-linux-gnu
TRIPLET_armhf := arm-linux-gnueabihf
ARMV6_CFLAGS := -march=armv6 -mfpu=vfp -marm
SYSROOTS := $(BUILD)/sysroots

# Debian's cross compilers look in their own C library before the sysroot's, hence the explicit
# paths. Debian 13's also presets a 64-bit time_t, which Debian 12's armhf libraries do not have.
sysroot_includes = -isystem $(SYSROOTS)/$(1)/usr/include/$(TRIPLET_$(1)) \
	-isystem $(SYSROOTS)/$(1)/usr/include
sysroot_libraries = $(SYSROOTS)/$(1)/usr/lib/$(TRIPLET_$(1))
sysroot_environment = PKG_CONFIG_SYSROOT_DIR=$(SYSROOTS)/$(1) PKG_CONFIG_PATH= \
	PKG_CONFIG_LIBDIR=$(call sysroot_libraries,$(1))/pkgconfig:$(SYSROOTS)/$(1)/usr/share/pkgconfig

# $(call cross_make,ARCHITECTURE,FOLDER,CFLAGS)
cross_make = $(call sysroot_environment,$(1)) $(MAKE) $(JOBS) BUILD=$(BUILD)/cross/$(2) WERROR=1 \
	CC='$(TRIPLET_$(1))-gcc --sysroot=$(SYSROOTS)/$(1)' AR=$(TRIPLET_$(1))-ar \
	CPPFLAGS='$(call sysroot_includes,$(1)) -U_TIME_BITS' CFLAGS='-O2 $(3)' \
	LDFLAGS='-B$(call sysroot_libraries,$(1)) -L$(call sysroot_libraries,$(1)) \
		-Wl,-rpath-link,$(call sysroot_libraries,$(1))'

# Minutes of emulation, over code that the other tests run on ARM too.
SLOW_ON_ARM := $(if $(filter all,$(CHECKS)),,$(addprefix $(BUILD)/tests/,panelctl/setup/% \
	engine/test_sync engine/test_week engine/test_failing_calls))

# $(call cross_test,ARCHITECTURE,EMULATOR)
cross_test = echo 'Unit tests for $(1) under $(2)' && \
	TEST_EMULATOR='$(2) -L $(SYSROOTS)/$(1)' TEST_LIMIT_S=$${TEST_LIMIT_S:-900} tests/run \
	$(patsubst $(BUILD)/%,$(BUILD)/cross/$(1)/%,$(filter-out $(SLOW_ON_ARM),$(UNIT_TEST_PROGRAMS)))

.PHONY: check-cross sysroots cross-programs
sysroots: deps-cross
	@tests/cross/sysroot $(SUITE_arm64) arm64 $(SYSROOTS)/arm64
	@tests/cross/sysroot $(SUITE_armhf) armhf $(SYSROOTS)/armhf

cross-programs: all $(TEST_PROGRAMS)

# The Cortex-R5F is QEMU's ARMv7 with a floating-point unit and no NEON. The ARMv6 build cannot be
# run on an ARMv6, because Debian's C library needs ARMv7.
check-cross: sysroots
	@+$(call cross_make,arm64,arm64) cross-programs
	@+$(call cross_make,armhf,armhf) cross-programs
	@$(call cross_test,arm64,qemu-aarch64 -cpu cortex-a53)
	@$(call cross_test,armhf,qemu-arm -cpu cortex-a8)
ifeq ($(CHECKS),all)
	@tests/cross/neon-flags $(BUILD)/cross/neon '$(call sysroot_includes,armhf)'
	@+$(call cross_make,armhf,armv6,$(ARMV6_CFLAGS)) all
	@$(call cross_test,armhf,qemu-arm -cpu cortex-r5f)
endif
