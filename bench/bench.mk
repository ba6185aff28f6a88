# The benchmark; docs/benchmark.md describes it. The top Makefile includes this file.
#   make bench [SECTIONS="race worst"] [ROWS=a,b] [SEED=n] [CHART=file.svg] [BENCH_FLAGS=--alone]

BENCH_MANIFEST := --manifest-path bench/Cargo.toml
BENCH_PACKAGES := bowtie-examples kleborate-examples dict-gcide wamerican libhyperscan-dev xz-utils

# $(call run-bench,CPU,SECTIONS,CHART). The peers are built for that CPU; libtrawl is as shipped.
define run-bench
	RUSTFLAGS="-C target-cpu=$(1)" cargo build $(BENCH_MANIFEST) --release --locked \
		--target-dir bench/target/$(1)
	bench/target/$(1)/release/trawl-bench --library build/libtrawl.so --chart $(or $(CHART),$(3)) \
		$(if $(ROWS),--rows $(ROWS)) $(if $(SEED),--seed $(SEED)) $(BENCH_FLAGS) $(2)
endef

.PHONY: bench bench-avx2 bench-packages lint-bench

lint: lint-bench

bench: bench-packages build/libtrawl.so
	$(call run-bench,native,$(SECTIONS),build/race.svg)

bench-avx2: bench-packages build/libtrawl.so
	$(call run-bench,x86-64-v3,race-256,build/race-256.svg)

# The program itself says which text is missing; without Hyperscan it would not even link.
bench-packages:
	@test -e "$$($(CC) -print-file-name=libhs.so)" || { \
		echo "The benchmark needs: sudo apt-get install $(BENCH_PACKAGES)" >&2; exit 1; }

lint-bench:
	cargo fmt $(BENCH_MANIFEST) --check
	cargo clippy $(BENCH_MANIFEST) --locked --all-targets -- -D warnings
