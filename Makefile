# A thin front for the CMake presets. Each target installs the Debian packages that it lacks.

HYPERSCAN := $(if $(filter x86_64,$(shell uname -m)),libhyperscan-dev,libvectorscan-dev)
BUILD_PACKAGES := ninja-build cmake g++ pkg-config python3 libhwy-dev libpcre2-dev unicode-data \
                  libcli11-dev libfmt-dev nlohmann-json3-dev libxxhash-dev libarchive-dev \
                  zlib1g-dev libhtp-dev libglib2.0-dev libgumbo-dev libasmjit-dev \
                  libdivsufsort-dev liblzma-dev libbz2-dev libzstd-dev liblz4-dev libqpdf-dev
DEB_PACKAGES := $(BUILD_PACKAGES) dpkg-dev file
PYTHON_PACKAGES := python3-dev pybind11-dev
WHEEL_PACKAGES := $(BUILD_PACKAGES) $(PYTHON_PACKAGES) python3-pybind11 python3-build \
                  python3-setuptools python3-wheel
UNIT_PACKAGES := $(BUILD_PACKAGES) libgtest-dev $(HYPERSCAN) libedlib-dev
TEST_PACKAGES := $(UNIT_PACKAGES) rspamd clamav spamassassin tshark libfst-tools bzip2 xz-utils \
                 zstd zip flex valgrind graphviz qemu-user iverilog verilator groff-base zsh fish
TEST_PACKAGES += lz4 p7zip-full libarchive-tools genisoimage rpm qpdf libgsf-bin python3-webencodings
TEST_PACKAGES += aspell aspell-en codespell seqkit trf
ARM_PACKAGES := $(UNIT_PACKAGES) g++-aarch64-linux-gnu qemu-user
ARM_LIBRARIES := libhwy-dev libpcre2-dev libpcre2-8-0 libfmt-dev libfmt9 libxxhash-dev libxxhash0 \
                 libgtest-dev libasmjit-dev nlohmann-json3-dev
PEER_LIBRARIES := libre2-dev libedlib-dev libsdsl-dev re2c ragel
BENCH_PACKAGES := $(BUILD_PACKAGES) $(HYPERSCAN) $(PEER_LIBRARIES) ripgrep ugrep clamav \
                  spamassassin flex tre-agrep verilator yosys nextpnr-ice40 \
                  aspell aspell-en codespell seqkit trf
LINT_PACKAGES := $(UNIT_PACKAGES) $(PEER_LIBRARIES) git clang-format clang-tidy-22 flake8 mypy

RELEASED := ec453b4
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
# CMAKE_FLAGS goes to each configure step, and BENCH_FLAGS to statelane-bench.
INSTALL := tools/install-packages
# Debian's, which sees the packages above.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
WITH_PYTHON = -DSTATELANE_PYTHON=ON -DPython_EXECUTABLE=$(PYTHON) -DSTATELANE_TOOL=ON \
              -DSTATELANE_HS=ON -DSTATELANE_INSTALL=ON
ON_ARM := qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu
CONFIGURE = cmake --log-level=WARNING $(CMAKE_FLAGS) --preset
BUILD = cmake --build -j $(JOBS) --preset
# The sanitizers of GCC 12 cannot start under the wide address randomisation of newer kernels.
FIXED_ADDRESSES = $(shell setarch -R true 2>/dev/null && echo setarch -R)

.PHONY: all demo deb wheel test test-asan test-tsan test-clang test-arm test-packages fuzz lint \
        format bench bench-docs clean
.NOTPARALLEL:

all:
	@$(INSTALL) $(BUILD_PACKAGES)
	$(CONFIGURE) release -DSTATELANE_TESTS=OFF -DSTATELANE_BENCH=OFF -DSTATELANE_PYTHON=OFF
	$(BUILD) release

demo:
	@$(INSTALL) $(BUILD_PACKAGES)
	$(CONFIGURE) release
	$(BUILD) release --target statelane_cli
	build/statelane scan -f examples/demo/rules.txt examples/demo/app.log

deb: all
	@$(INSTALL) $(DEB_PACKAGES)
	rm -rf build/packages
	cd build && cpack

wheel:
	@$(INSTALL) $(WHEEL_PACKAGES)
	$(PYTHON) -m build --no-isolation --wheel --outdir build/dist

test:
	@$(INSTALL) $(TEST_PACKAGES) $(PYTHON_PACKAGES) python3-pytest python3-distributed
	$(CONFIGURE) release -DSTATELANE_TESTS=ON -DSTATELANE_BENCH=OFF $(WITH_PYTHON)
	$(BUILD) release
	ctest -j $(JOBS) --preset release

test-asan:
	@$(INSTALL) $(TEST_PACKAGES)
	$(CONFIGURE) asan
	$(BUILD) asan
	$(FIXED_ADDRESSES) ctest -j $(JOBS) --preset asan

test-tsan:
	@$(INSTALL) $(UNIT_PACKAGES)
	$(CONFIGURE) tsan
	$(BUILD) tsan
	$(FIXED_ADDRESSES) ctest --preset tsan --test-dir build-tsan/tests/scan

test-clang:
	@$(INSTALL) $(TEST_PACKAGES) clang
	$(CONFIGURE) clang -DSTATELANE_TESTS=ON
	$(BUILD) clang
	ctest -j $(JOBS) --preset clang

test-arm:
	@$(INSTALL) $(ARM_PACKAGES)
	tools/arm-sysroot build-arm/sysroot $(ARM_LIBRARIES)
	$(CONFIGURE) arm
	$(BUILD) arm
	ctest -j $(JOBS) --preset arm
	$(CONFIGURE) release -DSTATELANE_TESTS=ON
	$(BUILD) release --target exchange
	build/tests/exchange/exchange read build-arm/tests/exchange/files
	build/tests/exchange/exchange write build-arm/from-host
	$(ON_ARM) build-arm/tests/exchange/exchange read build-arm/from-host

test-packages: deb
	@$(INSTALL) $(WHEEL_PACKAGES) git python3-pip python3-venv
	$(PYTHON) tests/packages/cpp.py build/packages debian fetch
	PYTHON=$(PYTHON) tests/packages/python.sh

FUZZ_SECONDS ?= 300
FUZZ_TARGETS ?= $$($(FIXED_ADDRESSES) build-fuzz/statelane-fuzz --list)
fuzz:
	@$(INSTALL) $(UNIT_PACKAGES) clang libclang-rt-dev llvm
	$(CONFIGURE) fuzz
	$(BUILD) fuzz
	echo $(FUZZ_TARGETS) | xargs -n 1 -P $(JOBS) $(FIXED_ADDRESSES) fuzz/run build-fuzz $(FUZZ_SECONDS)

lint:
	@$(INSTALL) $(LINT_PACKAGES) $(PYTHON_PACKAGES)
	tools/sources.py c++ | xargs clang-format --dry-run --Werror
	tools/check_layers.py
	tools/sources.py python | xargs flake8
	tools/sources.py python | grep -v '^tests/' | xargs mypy --strict
	$(CONFIGURE) lint $(WITH_PYTHON)
	$(BUILD) lint
	tools/tidy.py -j $(JOBS) build-lint

format:
	@$(INSTALL) python3 git clang-format
	tools/sources.py c++ | xargs clang-format -i

bench:
	@$(INSTALL) $(BENCH_PACKAGES) $(PYTHON_PACKAGES)
	$(CONFIGURE) release -DSTATELANE_TESTS=OFF -DSTATELANE_BENCH=ON $(WITH_PYTHON)
	$(BUILD) release
	$(PYTHON) bench/extract/extract.py $${STATELANE_SHARED:-../shared} build/workloads
	-$(MAKE) build/released/build/hs/libhs.so.5
	build/statelane-bench $(BENCH_FLAGS)
	$(if $(BENCH_FLAGS),,set -e; for product in build/benchmarks/*; do $$product; done)

# The last release is a second peer. Without its commit, the benchmark leaves it out.
build/released/build/hs/libhs.so.5:
	git cat-file -e $(RELEASED)
	mkdir -p build/released
	git archive $(RELEASED) | tar -x -C build/released
	cd build/released && $(CONFIGURE) release -DSTATELANE_TOOL=OFF -DSTATELANE_INSTALL=OFF
	cmake --build build/released/build -j $(JOBS) --target statelane_libhs

# Rewrites the tables and charts in docs from the last results.
bench-docs:
	@$(INSTALL) python3
	bench/publish/publish.py build/results README.md docs/*.md

clean:
	rm -rf build $(addprefix build-,wheel asan tsan clang arm fuzz lint)
