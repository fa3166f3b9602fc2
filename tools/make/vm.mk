# The daemon on Debian's kernel in QEMU. `make check-vm CASE=name` runs one of tests/vm/cases.

VM_PROGRAMS := $(BUILD)/vm/fb $(BUILD)/vm/judge

$(VM_PROGRAMS): $(BUILD)/vm/%: $(BUILD)/obj/tests/vm/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD)$(LINK)

.PHONY: check-vm
check-vm: deps-vm
	@+$(MAKE) $(JOBS) all $(VM_PROGRAMS)
	@tests/vm/prepare $(BUILD)/vm
	@tests/vm/run $(BUILD) $(CASE)
