# libFuzzer targets, one for each tests/fuzz/fuzz_NAME.c. `make check` replays their seeds.

FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ ?= $(FUZZ_NAMES)
FUZZ_S ?= 300

FUZZERS := $(FUZZ_NAMES:%=$(BUILD)/tests/fuzz/fuzz_%)
REPLAYS := $(FUZZ_NAMES:%=$(BUILD)/tests/fuzz/replay_%)
fuzz_programs = $(BUILD)/tests/fuzz/fuzz_$(1) $(BUILD)/tests/fuzz/replay_$(1)

$(FUZZERS): TARGET_LIBS += -fsanitize=fuzzer
$(REPLAYS): $(BUILD)/tests/fuzz/replay_%: $(call objects,tests/fuzz/replay.c tests/fuzz/fuzz_%.c) \
		$(TEST_SUPPORT) $(PANELCTL_LIBRARY) $(TOOL_LIBRARIES)
	@mkdir -p $(@D)
	$(call SAY,LD)$(LINK)

$(call fuzz_programs,config): TARGET_LIBS += -Wl,--wrap=path_beside,--wrap=input_read
$(call fuzz_programs,control): $(call objects,$(wildcard daemon/*commands.c) daemon/server.c)

TEST_PROGRAMS += $(REPLAYS)
run-tests: $(REPLAYS)

$(BUILD)/%.dict: tests/fuzz/%.dict
	@cp $< $@

$(BUILD)/config.dict: tests/fuzz/config.dict lib/config/keys/schema.c
	@{ cat $<; grep -oE '[a-z][a-z0-9_]+[,")]' lib/config/keys/schema.c | sed 's/\(.*\)./"\1"/' | \
		sort -u; } >$@

.PHONY: fuzz run-fuzzers
fuzz: deps-fuzz
	@+$(MAKE) $(JOBS) BUILD=$(BUILD)/fuzz CC=clang WERROR=1 \
		CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link' run-fuzzers

run-fuzzers: $(FUZZ:%=$(BUILD)/tests/fuzz/fuzz_%) $(FUZZ:%=$(BUILD)/%.dict)
	@tests/fuzz/run $(BUILD) $(FUZZ_S) $(FUZZ)
