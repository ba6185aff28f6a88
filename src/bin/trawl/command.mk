# The `trawl` command; docs/command.md describes it.

all: build/trawl

# After the library, so that a parallel make does not start two Cargos in one folder.
$(CARGO_OUT)/trawl: FORCE | $(CARGO_OUT)/$(SHARED)
	$(CARGO_BUILD) --bin trawl

# `install` replaces the file, where `cp` would fail on a program that is running.
build/trawl: $(CARGO_OUT)/trawl
	mkdir -p build
	install $< $@
