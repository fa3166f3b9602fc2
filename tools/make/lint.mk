# Formatting and static analysis; every warning is an error. `make tidy/FILE.c` analyses one file.

SOURCE_FOLDERS := $(wildcard .ci daemon lib tests tools)
C_FILES := $(sort $(shell find $(SOURCE_FOLDERS) -name '*.[ch]'))
SCRIPTS = $(shell grep -rlIE '^.!/.*\b(ba)?sh$$|^. shellcheck shell=' $(SOURCE_FOLDERS))

# These need other headers than the host's.
ARM64_FILES := $(wildcard lib/os/linux/gpiod_v2.c lib/*/*_neon.c)
ARMHF_FILES := $(wildcard lib/os/linux/gpiod_v1.c lib/*/*_neon.c)
KERNEL_FILES := $(wildcard tests/vm/board/*.c)
HOST_FILES := $(filter-out $(ARM64_FILES) $(ARMHF_FILES) $(KERNEL_FILES),$(filter %.c,$(C_FILES)))

# A clean file still prints a count of the warnings in system headers, so its output is dropped.
tidy = echo '  TIDY  $(1)'; out=$$(clang-tidy --quiet $(1) -- $(2) 2>&1) || \
	{ printf '%s\n' "$$out" >&2; exit 1; }
sysroot_flags = --target=$(TRIPLET_$(1)) --sysroot=$(SYSROOTS)/$(1) -nostdlibinc \
	$(call sysroot_includes,$(1)) $(PROJECT_CPPFLAGS) $(WARNINGS)

KERNEL_INCLUDES = $(foreach tree,amd64 common, \
	$(addprefix -isystem $(BUILD)/vm/kernel/usr/src/$(tree)/, \
	$(foreach folder,arch/x86/include include, \
		$(folder) $(folder)/generated $(folder)/uapi $(folder)/generated/uapi)))
KERNEL_FLAGS = --target=x86_64-linux-gnu -std=gnu11 -nostdinc $(KERNEL_INCLUDES) -Ilib -O2 -D__KERNEL__ \
	-DMODULE -DKBUILD_MODNAME='"board"' -DCC_USING_FENTRY \
	-include linux/kconfig.h -include linux/compiler_types.h

.PHONY: lint lint-all lint-format lint-includes lint-scripts format
lint: deps-lint sysroots vm-kernel
	@+$(MAKE) $(JOBS) --keep-going --output-sync lint-all

lint-all: lint-format lint-includes lint-scripts $(HOST_FILES:%=tidy/%) \
	$(ARM64_FILES:%=tidy-arm64/%) $(ARMHF_FILES:%=tidy-armhf/%) $(KERNEL_FILES:%=tidy-kernel/%) \
	$(addprefix tidy-smallest/,$(filter %/left_out.c,$(C_FILES)))

lint-format:
	@clang-format --dry-run -Werror $(C_FILES)

lint-includes:
	@tools/check-includes

lint-scripts:
	@shellcheck --external-sources $(SCRIPTS)

tidy/tools/dev/bench/%: TARGET_CFLAGS = $(PIXMAN_CPPFLAGS)
tidy/%: FORCE
	@$(call tidy,$*,$(PROJECT_CPPFLAGS) $(TARGET_CFLAGS) $(WARNINGS))

tidy-smallest/%: FORCE
	@$(call tidy,$*,$(patsubst -DHAVE_%=1,-DHAVE_%=0,$(PROJECT_CPPFLAGS)) $(WARNINGS))

tidy-arm64/%: FORCE
	@$(call tidy,$*,$(call sysroot_flags,arm64))

tidy-armhf/%: FORCE
	@$(call tidy,$*,$(call sysroot_flags,armhf) -march=armv7-a -mfpu=neon)

tidy-kernel/%: FORCE
	@$(call tidy,$*,$(KERNEL_FLAGS))

format:
	clang-format -i $(C_FILES)
