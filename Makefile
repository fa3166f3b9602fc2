# `make` builds and installs nothing. `make demo` and `make check` also install missing packages.

VERSION := 0.2.0
BUILD ?= build
PREFIX ?= /usr/local
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-print-directory
# For the builds that other targets start; a -j on the command line is kept.
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

include tools/make/deps.mk
include tools/make/parts.mk
include tools/make/build.mk
include tools/make/check.mk
include tools/make/faults.mk
include tools/make/fuzz.mk
include tools/make/bench.mk
include tools/make/pictures.mk
include tools/make/install.mk
include tools/make/deb.mk
include tools/make/cross.mk
include tools/make/vm.mk
include tools/make/products.mk
include tools/make/lint.mk

.PHONY: help
help:
	@cat tools/make/help.txt

.PHONY: demo
demo: deps-build
	@+$(MAKE) $(JOBS) all
	@$(BUILD)/paneld-demo $(BUILD)/demo.png

# What .ci/run does, and the exhaustive runs that it leaves out.
.PHONY: check-all
check-all:
	@+CHECKS=all .ci/run
	@+$(MAKE) check-faults
	@+$(MAKE) fuzz FUZZ_S=15
	@+$(MAKE) check-deb ARCH=armhf RELEASE=trixie
	@+$(MAKE) check-static
	@+$(MAKE) check-arm-vm

.PHONY: clean
clean:
	rm -rf $(BUILD)
