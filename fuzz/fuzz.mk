# libFuzzer with AddressSanitizer; docs/trust.md describes it. Inputs are kept in build/fuzz/.
#   make -j2 fuzz [FUZZ_SECONDS=600]      or one target: make fuzz-search

FUZZ_SECONDS ?= 600
FUZZ_TARGETS := $(patsubst fuzz/src/bin/%.rs,fuzz-%,$(wildcard fuzz/src/bin/*.rs))
FUZZ_MANIFEST := --manifest-path fuzz/Cargo.toml
FUZZ_BUILD := $(FUZZ_MANIFEST) --locked --target-dir $(TARGET_DIR)/fuzz
FUZZ_FLAGS := --cfg fuzzing -Zsanitizer=address -Cpasses=sancov-module \
	$(addprefix -Cllvm-args=-sanitizer-coverage-,level=4 inline-8bit-counters pc-table)

.PHONY: fuzz fuzzers $(FUZZ_TARGETS) lint-fuzz

fuzz: $(FUZZ_TARGETS)

fuzzers:
	RUSTC_BOOTSTRAP=1 RUSTFLAGS="$(FUZZ_FLAGS)" $(CARGO) build $(FUZZ_BUILD) --release \
		--features engine --target $(HOST)

$(FUZZ_TARGETS): fuzz-%: fuzzers
	mkdir -p build/fuzz/$*
	$(TARGET_DIR)/fuzz/$(HOST)/release/$* build/fuzz/$* -artifact_prefix=build/fuzz/$*- \
		-dict=fuzz/words.dict -max_total_time=$(FUZZ_SECONDS) \
		-max_len=1024 -len_control=0 -entropic=0 -timeout=20 -print_final_stats=1

lint: lint-fuzz
lint-fuzz:
	$(CARGO) fmt $(FUZZ_MANIFEST) --check
	RUSTFLAGS="--cfg fuzzing" $(CARGO) clippy $(FUZZ_BUILD) -- -D warnings
