# The daemon on Debian's kernel in QEMU. `make check-vm CASE=name` runs one of tests/vm/cases.

VM_PROGRAMS := $(BUILD)/vm/fb $(BUILD)/vm/judge $(BUILD)/vm/kms $(BUILD)/vm/soak

$(VM_PROGRAMS): $(BUILD)/vm/%: $(BUILD)/obj/tests/vm/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD)$(LINK)

.PHONY: check-vm vm-programs
vm-programs: all $(VM_PROGRAMS)

check-vm: deps-vm
	@+$(MAKE) $(JOBS) vm-programs
	@+$(if $(shell grep -ls install_package $(addprefix tests/vm/cases/,$(or $(CASE),*))),$(MAKE) deb)
	@tests/vm/prepare $(BUILD)/vm
	@tests/vm/run $(BUILD) $(CASE)
