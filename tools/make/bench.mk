# `make bench` runs the benchmark on its own scenes; `make bench SCENES=DIR` on recorded ones.

BENCH_OBJECTS := $(call objects,$(wildcard tools/bench/*.c))
PIXMAN_CPPFLAGS = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags pixman-1))

$(BENCH_OBJECTS): TARGET_CFLAGS = $(PIXMAN_CPPFLAGS)
$(BUILD)/paneld-bench: TARGET_LIBS = $(shell $(PKG_CONFIG) --libs pixman-1)
$(BUILD)/paneld-bench: $(BENCH_OBJECTS) $(TOOL_LIBRARIES)
	$(call SAY,LD)$(LINK)

.PHONY: bench
bench: deps-bench
	@+$(MAKE) $(JOBS) all $(BUILD)/paneld-bench
	@$(BUILD)/paneld-bench $(if $(SCENES),'$(SCENES)')
