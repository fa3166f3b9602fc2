# Two builds of the daemon for tests. One has the real worker thread on the simulator. The other has
# calls that fail on request: `make check` fails a sample of them, and `make check-faults` all.

FAULT_TEST := daemon/test_failing_system_calls

$(BUILD)/paneld-failing: TARGET_LIBS = $(shell $(PKG_CONFIG) --libs cmocka) -pthread \
	$(foreach name,main malloc calloc realloc posix_memalign open_memstream,-Xlinker --wrap=$(name))
$(BUILD)/paneld-failing: $(call objects,$(wildcard daemon/*.c) tests/faults/injector.c) \
		$(TEST_SUPPORT) $(LIBRARY)
	$(call SAY,LD)$(LINK)

$(BUILD)/paneld-threaded: TARGET_LIBS = \
	-Wl,--wrap=sim_create,--wrap=sim_destroy,--wrap=commands_run_on_simulator
$(BUILD)/paneld-threaded: $(call objects,$(wildcard daemon/*.c) tests/faults/threaded.c) $(LIBRARY)
	$(call SAY,LD)$(LINK)

$(BUILD)/tests/daemon/test_threaded: | $(BUILD)/paneld-threaded $(BUILD)/modules
$(BUILD)/tests/$(FAULT_TEST): | $(BUILD)/paneld-failing

.PHONY: check-faults
check-faults: deps-check
	@+FAULT_RUNS=all $(MAKE) one-test TEST=engine/test_failing_calls
	@+FAULT_RUNS=all $(MAKE) one-test TEST=$(FAULT_TEST)
