# The parts that a build may leave out, each with NAME=no. One that is not named is built if its
# library is there. This is read before build.mk and check.mk, which take its variables.

MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
WAYLAND_SCANNER ?= wayland-scanner
PARTS := SYSTEMD SIMULATOR WAYLAND PNG LZMA FDT ACL

has_header = $(CC) $(CPPFLAGS) $(CFLAGS) -E -include $(1) -xc /dev/null
# systemd runs only on glibc. The daemon talks to it with no library.
SYSTEMD_TEST = $(call has_header,gnu/libc-version.h)
SIMULATOR_TEST = true
WAYLAND_TEST = $(PKG_CONFIG) --atleast-version=1.20 wayland-client && command -v $(WAYLAND_SCANNER)
PNG_TEST = $(PKG_CONFIG) --exists libpng
LZMA_TEST = $(PKG_CONFIG) --exists liblzma
# Older libfdt has no pkg-config file.
FDT_TEST = $(call has_header,libfdt.h)
ACL_TEST = $(PKG_CONFIG) --exists libacl

WAYLAND_PACKAGE := wayland-client
PNG_PACKAGE := libpng
LZMA_PACKAGE := liblzma
ACL_PACKAGE := libacl

WAYLAND_SOURCES := $(wildcard lib/source/wayland/*.c tests/source/wayland/*.c tests/support/compositor.c)
SIMULATOR_SOURCES := $(shell find lib/sim -name '*.c') daemon/simulator_commands.c
PNG_SOURCES := lib/engine/screens/splash.c tools/common/image_png.c
LZMA_SOURCES := tools/common/scene_file.c tools/panelctl/commands/record.c
FDT_SOURCES := tools/panelctl/overlay/flat.c
ACL_SOURCES := tools/panelctl/system/access_list.c

UNNAMED_PARTS := $(foreach part,$(PARTS),$(if $($(part)),,$(part)))
$(foreach part,$(UNNAMED_PARTS), \
	$(eval $(part) := $(shell ($($(part)_TEST)) >/dev/null 2>&1 && echo yes || echo no)))
$(foreach part,$(PARTS),$(if $(filter-out yes no,$($(part))), \
	$(error $(part)=$($(part)): give $(part)=yes or $(part)=no)))

BUILT_PARTS := $(foreach part,$(PARTS),$(if $(filter yes,$($(part))),$(part)))
UNFOUND_PARTS := $(filter-out $(BUILT_PARTS),$(UNNAMED_PARTS))
LEFT_OUT := $(foreach part,$(filter-out $(BUILT_PARTS),$(PARTS)),$($(part)_SOURCES)) $(TESTS_LEFT_OUT)
PART_PACKAGES := $(foreach part,$(BUILT_PARTS),$($(part)_PACKAGE))
PART_CPPFLAGS := $(foreach part,$(PARTS),-DHAVE_$(part)=$(if $(filter $(part),$(BUILT_PARTS)),1,0))
PART_LIBS := $(if $(filter FDT,$(BUILT_PARTS)),-lfdt)
SMALLEST := $(PARTS:%=%=no)

.PHONY: parts-notice
all: parts-notice
parts-notice:
	@$(if $(UNFOUND_PARTS),echo 'Left out for want of a library: $(UNFOUND_PARTS). See `make help`.' >&2)

ifeq ($(WAYLAND),yes)
GENERATED := $(BUILD)/generated
# As system headers, which neither the warnings nor the analyser look into.
PART_CPPFLAGS += -isystem $(GENERATED)
WAYLAND_OBJECTS := $(GENERATED)/wlr.o

$(WAYLAND_SOURCES:%.c=$(BUILD)/obj/%.o) $(WAYLAND_SOURCES:%=tidy/%): \
	$(GENERATED)/wlr-client.h $(GENERATED)/wlr-server.h

$(BUILD)/tests/source/wayland/%: TARGET_LIBS += $(shell $(PKG_CONFIG) --libs wayland-server)

$(GENERATED)/wlr-%.h: lib/source/wayland/wlr.xml
	@mkdir -p $(@D)
	$(call SAY,GEN)$(WAYLAND_SCANNER) $*-header $< $@

$(GENERATED)/wlr.c: lib/source/wayland/wlr.xml
	@mkdir -p $(@D)
	$(call SAY,GEN)$(WAYLAND_SCANNER) private-code $< $@

$(GENERATED)/wlr.o: $(GENERATED)/wlr.c $(BUILD)/flags
	$(call SAY,CC)$(CC) $(PROJECT_CPPFLAGS) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<
endif
