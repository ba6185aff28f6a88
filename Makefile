CARGO ?= cargo
RELEASE := target/release

.PHONY: all header FORCE
all: build/libtrawl.so build/libtrawl.a

# Cargo knows what is out of date; the copies change only when it has rebuilt.
$(RELEASE)/libtrawl.so: FORCE
	$(CARGO) build --release --lib

$(RELEASE)/libtrawl.a: $(RELEASE)/libtrawl.so ;

build/libtrawl.%: $(RELEASE)/libtrawl.%
	mkdir -p build
	cp $< $@

header:
	$(CARGO) check
	cp "$$(ls -t target/debug/build/libtrawl-*/out/trawl.h | head -n 1)" include/trawl.h

# Each part of the project adds its own targets, and its share of `all`, `test-all` and `lint`.
include $(wildcard */*.mk bindings/*/*.mk)
