# The Wayland source, which is left out with WAYLAND=no or where its library or scanner is missing.
# This is read before build.mk and check.mk, which take the WAYLAND_ variables.

WAYLAND_SCANNER ?= wayland-scanner
ifndef WAYLAND
WAYLAND := $(shell $(PKG_CONFIG) --atleast-version=1.20 wayland-client 2>/dev/null && \
	command -v $(WAYLAND_SCANNER) >/dev/null && echo yes || echo no)
endif

WAYLAND_USERS := $(filter-out lib/source/wayland/absent.c,$(wildcard lib/source/wayland/*.c)) \
	$(wildcard tests/source/wayland/*.c tests/support/compositor.c)

ifeq ($(WAYLAND),no)
WAYLAND_LEFT_OUT := $(WAYLAND_USERS)

.PHONY: wayland-notice
all: wayland-notice
wayland-notice:
	@echo 'The Wayland source is left out: it needs libwayland-dev, which `make deps` installs.' >&2
else
GENERATED := $(BUILD)/generated
WAYLAND_LEFT_OUT := lib/source/wayland/absent.c
WAYLAND_PACKAGES := wayland-client
# As system headers, which neither the warnings nor the analyser look into.
WAYLAND_CPPFLAGS := -isystem $(GENERATED)
WAYLAND_OBJECTS := $(GENERATED)/wlr.o

$(WAYLAND_USERS:%.c=$(BUILD)/obj/%.o) $(WAYLAND_USERS:%=tidy/%): \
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
