# Tests. Each test_*.c under tests/ is one cmocka program, linked with tests/support.

SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZED = $(MAKE) $(JOBS) BUILD=$(BUILD)/sanitized WERROR=1 CFLAGS='-O1 -g $(SANITIZERS)'

TEST_SOURCES := $(filter-out $(LEFT_OUT),$(sort $(shell find tests -name 'test_*.c')))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(TEST_SOURCES))
# The tests of tests/daemon start the programs; the others need nothing but the library.
UNIT_TEST_PROGRAMS := $(filter-out $(BUILD)/tests/daemon/%,$(TEST_PROGRAMS))
TEST_SUPPORT := $(BUILD)/libtestsupport.a

$(TEST_SUPPORT): $(call objects,$(wildcard tests/support/*.c))

$(BUILD)/tests/%: TARGET_LIBS += $(shell $(PKG_CONFIG) --libs cmocka)
$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(TEST_SUPPORT) $(PANELCTL_LIBRARY) $(TOOL_LIBRARIES)
	@mkdir -p $(@D)
	$(call SAY,LD)$(LINK)

$(BUILD)/tests/engine/pacing/test_pacing: TARGET_LIBS += \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign
$(BUILD)/tests/source/test_fbdev: TARGET_LIBS += -Wl,--wrap=ioctl
$(BUILD)/tests/source/drm/test_drm: TARGET_LIBS += \
	-Wl,--wrap=admin_is_permitted,--wrap=admin_raise,--wrap=admin_lower,--wrap=poll \
	-Wl,--wrap=console_open,--wrap=console_state,--wrap=linux_card_list_connectors
$(addprefix $(BUILD)/tests/engine/,test_healing pacing/test_overlap touch/test_touch_pace \
	touch/test_blanking) \
	$(addprefix $(BUILD)/tests/source/wayland/test_,connection frames): \
	TARGET_LIBS += -Wl,--wrap=mirror_init
$(BUILD)/tests/engine/test_fluid $(addprefix $(BUILD)/tests/engine/touch/test_,blanking random_presses): \
	TARGET_LIBS += -Wl,--wrap=source_create
$(BUILD)/tests/engine/test_week: TARGET_LIBS += -Wl,--wrap=ioctl
$(BUILD)/tests/panelctl/test_boot_file: TARGET_LIBS += -Wl,--wrap=fsync
SETUP_TESTS := $(filter $(BUILD)/tests/panelctl/setup/%,$(TEST_PROGRAMS))
$(BUILD)/tests/panelctl/setup/test_random_runs: TARGET_LIBS += -Wl,--wrap=rename,--wrap=fsync
$(SETUP_TESTS): TARGET_LIBS += -Wl,--wrap=place_of_modules
$(SETUP_TESTS): $(call objects,tests/panelctl/setup/stand_in.c)

.PHONY: check check-threads run-tests one-test
check: deps-check
	@+$(SANITIZED) run-tests

run-tests: all $(TEST_PROGRAMS)
	@PANELD_BUILD=$(BUILD) tests/run $(TEST_PROGRAMS)

# ThreadSanitizer cannot share a build with the others, nor, in older compilers, start with as much
# address randomisation as newer kernels have.
THREAD_TESTS := $(addprefix $(BUILD)/threads/tests/,os/linux/test_worker daemon/test_threaded)
check-threads: deps-check
	@+$(MAKE) $(JOBS) BUILD=$(BUILD)/threads WERROR=1 CFLAGS='-O1 -g -fsanitize=thread' $(THREAD_TESTS)
	@PANELD_BUILD=$(BUILD)/threads TEST_EMULATOR='setarch -R' tests/run $(THREAD_TESTS)

# make one-test TEST=base/test_text
one-test:
	@+$(SANITIZED) $(if $(filter daemon/%,$(TEST)),all) $(BUILD)/sanitized/tests/$(TEST)
	@PANELD_BUILD=$(BUILD)/sanitized $(BUILD)/sanitized/tests/$(TEST)
