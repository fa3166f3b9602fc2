# The daemon on Debian's kernel in QEMU. `make check-vm CASE=name` runs one of tests/vm/cases.
# The guest runs the programs that were built for the package, so the test tools are built there.

VM := $(BUILD)/vm
VM_PROGRAMS := $(VM)/fb $(VM)/fingers $(VM)/judge $(VM)/kms $(VM)/soak

$(VM_PROGRAMS): $(VM)/%: $(BUILD)/obj/tests/vm/%.o $(BUILD)/obj/tests/vm/trace.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call SAY,LD)$(LINK)

$(VM)/clips/00.clip: $(BUILD)/vm/bench/make_clips
	@mkdir -p $(@D)
	@$< $(@D)

.PHONY: check-vm vm-kernel vm-programs
vm-programs: $(VM_PROGRAMS) $(addprefix $(BUILD)/vm/bench/,play tears) $(VM)/clips/00.clip

vm-kernel: deps-kernel
	@tests/vm/unpack-kernel $(VM)/kernel

# Only these cases start the programs of that group, which are large.
WITH_PROGRAMS := desktop-xorg desktop-sway

check-vm: deps-vm native-deb vm-kernel \
		$(if $(filter all $(WITH_PROGRAMS),$(CHECKS) $(CASE)),deps-programs)
	@+$(DEB_MAKE) VM=$(VM) vm-programs
	@tests/vm/prepare $(VM)
	@$(if $(filter all kernel-drivers,$(CHECKS) $(CASE)),tests/vm/build-fbtft $(VM))
	@tests/vm/run $(BUILD) $(CASE)
