# The trawl command against seqkit, GNU grep, ripgrep and cutadapt: the same answers, and the time
# of the whole process.
#   make bench-command [JOBS="probes words kmers barcodes threads"] [SEED=n]

CUTADAPT_VERSION := 5.2
CUTADAPT := build/cutadapt-$(CUTADAPT_VERSION)/bin/cutadapt

.PHONY: bench-command test-command-answers

bench-command: build/trawl $(CUTADAPT)
	CUTADAPT=$(CUTADAPT) SEED=$(SEED) bench/command.sh race $< $(JOBS)

test-all: test-command-answers
test-command-answers: build/trawl $(CUTADAPT)
	CUTADAPT=$(CUTADAPT) bench/command.sh check $<

$(CUTADAPT):
	$(PYTHON) -m venv --clear build/cutadapt-$(CUTADAPT_VERSION)
	$(@D)/pip install --quiet --no-compile cutadapt==$(CUTADAPT_VERSION)
