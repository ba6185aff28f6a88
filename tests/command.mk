# The `trawl` command; docs/command.md describes it.

.PHONY: test-command test-command-tools lint-command

all: build/trawl

$(TARGET_DIR)/command/trawl: FORCE
	$(CARGO) build --profile command --features cli --bin trawl

# `install` replaces the file, where `cp` would fail on a program that is running.
build/trawl: $(TARGET_DIR)/command/trawl
	mkdir -p build
	install $< $@

test: test-command
test-command: build/trawl
	$(CARGO) test --test command

# These need script (util-linux) and Debian's bowtie2-examples.
test-all: test-command-tools
test-command-tools: build/trawl
	$(CARGO) test --test command -- --ignored

lint: lint-command
lint-command:
	$(CARGO) clippy --test command --all-features -- -D warnings
