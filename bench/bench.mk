# The benchmark; docs/benchmark.md describes it. The top Makefile includes this file.
#   make bench [SECTIONS="race worst"] [ROWS=a,b] [SEED=n] [CHART=file.svg] [BENCH_FLAGS=--alone]
#   make bench-avx2, make bench-plans   the race at 256 bits; the planner against forced plans
#   make bench SECTIONS=random          random sets that are far slower than their plans predict
#   make bench-docs                     all of it, written into docs/benchmark.md and docs/race.svg

BENCH_MANIFEST := --manifest-path bench/Cargo.toml
BENCH_PACKAGES := libhyperscan-dev xz-utils bowtie-examples kleborate-examples augustus-doc qcat \
	qcat-examples mmseqs2-examples dict-gcide wamerican wordnet-base python3-jieba fortunes-zh
HOOKED_LIBRARY := bench/target/hooked/release/libtrawl.so

# $(call run-bench,CPU,LIBRARY,CHART,SECTIONS). The peers are built for that CPU; libtrawl is not.
define run-bench
	RUSTFLAGS="-C target-cpu=$(1)" cargo build $(BENCH_MANIFEST) --release --locked \
		--target-dir bench/target/$(1)
	bench/target/$(1)/release/trawl-bench --library $(2) --chart $(or $(CHART),$(3)) \
		$(if $(ROWS),--rows $(ROWS)) $(if $(SEED),--seed $(SEED)) $(BENCH_FLAGS) $(4)
endef

.PHONY: bench bench-avx2 bench-plans bench-docs bench-packages lint-bench

lint: lint-bench

bench: bench-packages build/libtrawl.so
	$(call run-bench,native,build/libtrawl.so,build/race.svg,$(SECTIONS))

bench-avx2: bench-packages build/libtrawl.so
	$(call run-bench,x86-64-v3,build/libtrawl.so,build/race-256.svg,race-256)

bench-plans: bench-packages $(HOOKED_LIBRARY)
	$(call run-bench,native,$(HOOKED_LIBRARY),build/race.svg,plans)

# The library with the test hooks that the fuzzers have.
$(HOOKED_LIBRARY): FORCE
	cargo rustc --lib --release --target-dir bench/target/hooked -- --cfg fuzzing

# One after the other, whatever -j says, since each needs the machine to itself.
bench-docs: INTO_DOCS := BENCH_FLAGS="--page docs/benchmark.md"
bench-docs:
	$(MAKE) bench $(INTO_DOCS) CHART=docs/race.svg SECTIONS="race neighbours short calls streams threads growth worst random"
	$(MAKE) bench-avx2 $(INTO_DOCS)
	$(MAKE) bench-plans $(INTO_DOCS)

# The program itself says which text is missing; without Hyperscan it would not even link.
bench-packages:
	@test -e "$$($(CC) -print-file-name=libhs.so)" || { \
		echo "The benchmark needs: sudo apt-get install $(BENCH_PACKAGES)" >&2; exit 1; }

lint-bench:
	cargo fmt $(BENCH_MANIFEST) --check
	cargo clippy $(BENCH_MANIFEST) --locked --all-targets -- -D warnings
