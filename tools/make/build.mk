# The library and the programs.

is_on = $(filter-out 0 no,$(1))
PACKAGES := libgpiod libdrm libconfig libevdev $(PART_PACKAGES)
GPIOD_MAJOR := $(firstword $(subst ., ,$(shell $(PKG_CONFIG) --modversion libgpiod 2>/dev/null)))
STATIC := $(if $(filter -static --static -static-pie,$(CC) $(LDFLAGS)),--static)

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wundef -Wvla \
	-Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings $(if $(call is_on,$(WERROR)),-Werror)
PROJECT_CPPFLAGS := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Ilib -I. \
	-DPANELD_VERSION='"$(VERSION)"' $(PART_CPPFLAGS) \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null))
PROJECT_LIBS := -Wl,--as-needed $(shell $(PKG_CONFIG) $(STATIC) --libs $(PACKAGES) 2>/dev/null) \
	$(PART_LIBS) -lm -pthread

OTHER_GPIOD := lib/os/linux/gpiod_v$(if $(filter 1,$(GPIOD_MAJOR)),2,1).c
LIB_SOURCES := $(filter-out $(OTHER_GPIOD),$(sort $(shell find lib -name '*.c')))

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(LEFT_OUT),$(1)))
LIBRARY := $(BUILD)/libpaneld.a
TOOL_LIBRARIES := $(BUILD)/libtools.a $(LIBRARY)
# All of panelctl but its main(), so that tests can link any part.
PANELCTL_LIBRARY := $(BUILD)/libpanelctl.a
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter-out %.a,$^) $(filter %.a,$^) $(PROJECT_LIBS) \
	$(TARGET_LIBS) $(LDLIBS)
SAY = $(if $(call is_on,$(V)),,@echo '  $(1)  $@';)

.PHONY: all
PROGRAMS := paneld panelctl $(if $(filter-out $(BUILT_PARTS),SIMULATOR PNG),,paneld-demo)
all: $(PROGRAMS:%=$(BUILD)/%) $(BUILD)/modules

$(BUILD)/paneld: $(call objects,$(wildcard daemon/*.c)) $(LIBRARY)
	$(call SAY,LD)$(LINK)

$(BUILD)/panelctl: $(call objects,tools/panelctl/main.c) $(PANELCTL_LIBRARY) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

$(BUILD)/paneld-demo: $(call objects,$(wildcard tools/dev/demo/*.c)) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

# The programs look for module files beside themselves first. BusyBox's ln has no -r.
$(BUILD)/modules:
	@mkdir -p $(@D)
	@ln -sfnr conf/modules $@ 2>/dev/null || ln -sfn '$(CURDIR)/conf/modules' $@

$(LIBRARY): $(call objects,$(LIB_SOURCES)) $(WAYLAND_OBJECTS)
$(BUILD)/libtools.a: $(call objects,$(wildcard tools/common/*.c tools/dev/common/*.c))
$(PANELCTL_LIBRARY): $(call objects,$(filter-out %/main.c,$(sort $(shell find tools/panelctl -name '*.c'))))
$(BUILD)/%.a:
	$(call SAY,AR)rm -f $@ && $(AR) qcs $@ $^

# On 32-bit ARM only this file may use NEON, which is looked for at run time. The compiler is asked,
# because not every hard-float triplet says so. ARMv7 is named in the way that the user named an
# older processor, since -march and -mcpu clash.
ifneq ($(filter-out arm64%,$(filter arm%,$(MACHINE))),)
ARMV7 := $(or $(strip $(if $(filter -march=%,$(CC) $(CFLAGS)),-march=armv7-a) \
	$(if $(filter -mcpu=%,$(CC) $(CFLAGS)),-mcpu=cortex-a8)),-march=armv7-a)
$(call objects,lib/pixel/kernels_neon.c): TARGET_CFLAGS := $(shell \
	$(CC) $(CPPFLAGS) $(CFLAGS) -dM -E -xc /dev/null | awk '{ value[$$2] = $$3 } END { \
		if (value["__ARM_FP"] && !value["__ARM_NEON"]) \
			print (value["__ARM_ARCH"] < 7 ? "$(ARMV7) " : "") "-mfpu=neon" }')
endif

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call SAY,CC)$(CC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(TARGET_CFLAGS) \
		-MMD -MP -c -o $@ $<

# A change of compiler or flags rebuilds everything.
export BUILD_FLAGS = $(CC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(LDLIBS) $(WERROR)
.PHONY: FORCE
$(BUILD)/flags: FORCE
	@$(PKG_CONFIG) --exists --print-errors $(PACKAGES) || \
		{ echo 'Libraries are missing: `make deps` installs them on Debian.' >&2; exit 1; }
	@mkdir -p $(@D)
	@echo "$$BUILD_FLAGS" | cmp -s - $@ || echo "$$BUILD_FLAGS" >$@

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
