# Installing packages. build.mk asks pkg-config while it is read, so a target that depends on one
# of these must do its building in a second make.

.PHONY: deps deps-build deps-check deps-cross deps-vm deps-bench deps-lint \
	deps-install deps-deb deps-package-check deps-fuzz deps-kernel deps-guest deps-ci \
	deps-cross-deb deps-pictures deps-programs
deps: deps-install

deps-install:
	@tools/deps build install

deps-build:
	@tools/deps build

deps-check:
	@tools/deps build check

deps-cross:
	@tools/deps cross

deps-kernel:
	@tools/deps kernel

deps-guest:
	@tools/deps build kernel guest

deps-vm:
	@tools/deps build install deb kernel guest vm

deps-programs:
	@tools/deps programs

deps-bench:
	@tools/deps build bench

deps-pictures:
	@tools/deps build pictures

deps-lint:
	@tools/deps build check cross bench kernel lint

deps-cross-deb:
	@tools/deps cross-deb

deps-deb:
	@tools/deps build install deb

deps-package-check:
	@tools/deps build install deb package-check

deps-ci:
	@tools/deps build check cross bench kernel lint install deb package-check guest vm musl

deps-fuzz:
	@tools/deps build check fuzz

.PHONY: deps-musl deps-static deps-arm-vm
deps-musl:
	@tools/deps build musl

deps-static:
	@tools/deps build kernel guest musl static

deps-arm-vm:
	@tools/deps build kernel cross cross-deb guest arm-vm
