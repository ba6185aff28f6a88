# Races the trawl command against other tools: the same answers, and the time of the whole process.
#   make bench-command [JOBS="probes trim-gzip"] [SEED=n] [READS=n] [ROUNDS=n] [PEERS=folder]
# command.sh has the searches, and jobs/race.py has the jobs on sequencing reads. PEERS names a
# folder that already holds the programs of RUST_PEERS, which are otherwise compiled under build/.

CUTADAPT_VERSION := 5.2
CUTADAPT := build/cutadapt-$(CUTADAPT_VERSION)/bin/cutadapt
RUST_PEERS := chelae@0.2.1 fqtk@0.4.1 deacon@0.20.0 guide-counter@0.1.3
PEER_FOLDERS := $(or $(PEERS),$(RUST_PEERS:%=build/peers/%/bin))

SEARCH_JOBS := probes words kmers barcodes threads primers nanopore
CHOSEN_SEARCH_JOBS := $(filter $(SEARCH_JOBS),$(JOBS))
CHOSEN_READ_JOBS := $(filter-out $(SEARCH_JOBS),$(JOBS))
RACES_SEARCHES := $(if $(JOBS),$(CHOSEN_SEARCH_JOBS),all)
RACES_READS := $(if $(JOBS),$(CHOSEN_READ_JOBS),all)

.PHONY: bench-command test-command-answers lint-bench-command

bench-command: build/trawl $(CUTADAPT) $(if $(RACES_READS),$(PEER_FOLDERS))
ifneq ($(RACES_SEARCHES),)
	CUTADAPT=$(CUTADAPT) SEED=$(SEED) bench/command.sh race $< $(CHOSEN_SEARCH_JOBS)
endif
ifneq ($(RACES_READS),)
	PATH="$$(printf %s: $(abspath $(PEER_FOLDERS) $(dir $(CUTADAPT))))$$PATH" \
		$(PYTHON) -B bench/jobs/race.py $< $(CHOSEN_READ_JOBS) \
		$(SEED:%=--seed %) $(READS:%=--reads %) $(ROUNDS:%=--rounds %)
endif

test-all: test-command-answers
test-command-answers: build/trawl $(CUTADAPT)
	CUTADAPT=$(CUTADAPT) bench/command.sh check $<

lint: lint-bench-command
lint-bench-command:
	shellcheck bench/command.sh

$(CUTADAPT):
	$(PYTHON) -m venv --clear build/cutadapt-$(CUTADAPT_VERSION)
	$(@D)/pip install --quiet --no-compile cutadapt==$(CUTADAPT_VERSION)

# The peers are built for this CPU; trawl is not. Each takes a few minutes.
build/peers/%/bin:
	RUSTFLAGS="-C target-cpu=native" $(CARGO) install --locked --root $(@D) $*
