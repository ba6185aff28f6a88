# The `trawl` command; docs/command.md describes it.

all: build/trawl

target/command/trawl: FORCE
	$(CARGO) build --profile command --features cli --bin trawl

# `install` replaces the file, where `cp` would fail on a program that is running.
build/trawl: target/command/trawl
	mkdir -p build
	install $< $@
