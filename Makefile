# Short names for what CMake, the kronheat program and the scripts in ci/ do. Try `make help`.
BUILD ?= build
OUT ?= results
TIER ?= standard
MODE ?= time
JOBS ?= $(shell nproc)

MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: all reproduce test bench compare-blas perf-check history lint install package clean help

configure = cmake -S . -B "$(BUILD)" --log-level=WARNING $(CMAKE_FLAGS)
compile = cmake --build "$(BUILD)" --parallel $(JOBS)
kronheat = "$(BUILD)/kronheat"
with_blas = $(if $(BLAS),--blas "$(BLAS)")
everything = -DKRONHEAT_TESTS=ON -DKRONHEAT_MICRO=ON

all: ## build build/kronheat and the library
	@ci/packages --check build
	$(configure)
	$(compile)

reproduce: ## the paper's experiments and report [TIER=quick|standard|full] [OUT=DIR] [BLAS=NAME]
	@ci/packages build report
	$(configure)
	$(compile) --target kronheat
	$(kronheat) reproduce --tier "$(TIER)" --out "$(OUT)" $(with_blas) $(ARGS)

test: ## all tests [ARGS=options of ctest]
	@ci/packages build report bench backends test
	$(configure) $(everything)
	$(compile)
	cd "$(BUILD)" && ctest --output-on-failure --no-tests=error --parallel $(JOBS) $(ARGS)

lint: ## a build with -Werror, clang-format, shellcheck and clang-tidy
	@ci/packages build bench test lint
	cmake -S . -B "$(BUILD)/lint" --log-level=WARNING $(everything) -DKRONHEAT_WERROR=ON
	cmake --build "$(BUILD)/lint" --parallel $(JOBS)
	ci/lint "$(BUILD)/lint"

install: all ## install the program and the library [PREFIX=DIR] [DESTDIR=DIR]
	cmake --install "$(BUILD)" $(if $(PREFIX),--prefix "$(PREFIX)")

package: ## a .deb in the build folder
	@ci/packages build package
	$(configure)
	$(compile)
	cd "$(BUILD)" && cpack -G DEB

clean: ## remove the build folder; results stay
	if [ -f "$(BUILD)/CMakeCache.txt" ] || [ "$(BUILD)" = build ]; then rm -rf "$(BUILD)"; fi

help: ## this list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' Makefile
