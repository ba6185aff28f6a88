# The trawl command against seqkit: the same sites, and the time of the whole process.

.PHONY: bench-command test-command-sites

bench-command: build/trawl
	bench/command.sh race $<

test-all: test-command-sites
test-command-sites: build/trawl
	bench/command.sh check $<
