# `make bench` runs the benchmark on its own scenes; `make bench SCENES=DIR` on recorded ones.

BENCH_OBJECTS := $(call objects,$(wildcard tools/dev/bench/*.c))
PIXMAN_CPPFLAGS = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags pixman-1))

$(BENCH_OBJECTS): TARGET_CFLAGS = $(PIXMAN_CPPFLAGS)
$(BUILD)/paneld-bench: TARGET_LIBS = $(shell $(PKG_CONFIG) --libs pixman-1)
$(BUILD)/paneld-bench: $(BENCH_OBJECTS) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

# Static, and of the library only what a frame passes through, so that it is quick to build for ARM.
COUNTED_SOURCES := tools/dev/bench/counted/main.c lib/source/sigbus.c \
	$(addprefix lib/base/,error.c pixel_format.c text.c) \
	$(wildcard lib/pixel/*.c lib/frame/*.c lib/output/damage/*.c)
$(BUILD)/paneld-counted: $(call objects,$(COUNTED_SOURCES))
	$(call SAY,LD)$(CC) $(CFLAGS) $(LDFLAGS) -static -o $@ $^ -lm

.PHONY: bench-instructions counted-program
counted-program: $(BUILD)/paneld-counted
bench-instructions: deps-bench sysroots
	@+$(MAKE) $(JOBS) $(BUILD)/modules $(BUILD)/paneld-bench
	@+$(call cross_make,armhf,armv6,$(ARMV6_CFLAGS)) counted-program
	@+$(call cross_make,arm64,arm64) counted-program
	@$(BUILD)/paneld-bench --instructions $(BUILD)/cross $(if $(SCENES),'$(SCENES)')

.PHONY: bench
bench: deps-bench
	@+$(MAKE) $(JOBS) all $(BUILD)/paneld-bench
	@$(BUILD)/paneld-bench $(if $(SCENES),'$(SCENES)')
	@+$(MAKE) bench-instructions
	@+$(MAKE) bench-board

# The end-to-end table, from the VM of tests/vm. `make bench-board` prints it alone.
BOARD_BENCH := $(addprefix $(BUILD)/vm/bench/,baseline make_clips play score tears)

$(BOARD_BENCH): $(BUILD)/vm/bench/%: $(BUILD)/obj/tests/vm/bench/%.o \
		$(call objects,tests/vm/bench/clip.c tests/vm/bench/visible.c tests/vm/trace.c) $(TOOL_LIBRARIES)
	@mkdir -p $(@D)
	$(call SAY,LD)$(LINK)

.PHONY: bench-board
ifeq ($(shell uname -m),x86_64)
bench-board: deps-guest vm-kernel
	@+$(MAKE) $(JOBS) all $(BOARD_BENCH)
	@tests/vm/prepare $(VM)
	@tests/vm/bench/run $(BUILD) $(if $(SCENES),'$(SCENES)')
else
bench-board:
	@echo 'The end-to-end table is left out: its virtual machine needs an x86-64 host.'
endif
