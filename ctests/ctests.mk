# Limits, memory safety and the ABI; docs/trust.md describes them. They need Linux and valgrind.
# `cargo test` runs the programs directly in ctests/. Those in its folders run only from here.

CHECKS := check-sanitizers check-valgrind check-limits check-exhaustion check-stack check-abi
CTESTS := $(wildcard ctests/*.c ctests/*.cpp)
CHECK_HEADERS := $(wildcard include/* ctests/*.h ctests/heavy/*.h)
COMPILE_CHECK = $(if $(filter %.cpp,$<),$(CXX) -std=c++17,$(CC) -std=c99) $(WARNINGS) -Werror \
	-g -Iinclude $< -o $@
LINTED_FOLDERS += ctests ctests/abi ctests/heavy

.PHONY: checks $(CHECKS) lint-checks

test-all: checks
checks: build/libtrawl.so
	$(MAKE) -j2 $(CHECKS)

lint: lint-checks
lint-checks:
	shellcheck ctests/abi/abi.sh

check-abi: build/libtrawl.so
	CC="$(CC)" sh ctests/abi/abi.sh

check-limits check-exhaustion check-stack: check-%: build/checks/ctests/heavy/%.c.shipped
	LD_LIBRARY_PATH=build $< $(STEPS)

check-valgrind: $(CTESTS:%=build/checks/%.shipped)
	for program in $^; do LD_LIBRARY_PATH=build valgrind --quiet --error-exitcode=1 \
		--leak-check=full --show-leak-kinds=all --errors-for-leak-kinds=all $$program || exit; done

check-sanitizers: $(CTESTS:%=build/checks/%.sanitized)
	for program in $^; do $$program || exit; done

build/checks/%.shipped: % $(CHECK_HEADERS) build/libtrawl.so
	mkdir -p $(@D)
	$(COMPILE_CHECK) -Lbuild -ltrawl -pthread

build/checks/%.sanitized: % $(CHECK_HEADERS) build/checks/libtrawl.a
	mkdir -p $(@D)
	$(COMPILE_CHECK) -fsanitize=address,undefined -fno-sanitize-recover=all \
		build/checks/libtrawl.a $(STATIC_LIBS)

# The variable lets a stable compiler instrument code; the C compiler brings the runtime.
build/checks/libtrawl.a: FORCE
	MAKEFLAGS= RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=address $(CARGO) build --lib --target $(HOST) \
		--target-dir $(TARGET_DIR)/sanitized
	mkdir -p $(@D)
	cp -p $(TARGET_DIR)/sanitized/$(HOST)/debug/libtrawl.a $@
