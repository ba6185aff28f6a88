# make            the libraries and programs, in build/
# make run        searches the genome of phage lambda
# make test       the tests that need only Rust, a C and a C++ compiler
# make test-all   also those that need other tools
# make lint       formatting, and every compiler's warnings as errors
# make install    into PREFIX; also make uninstall and make dist
# make header     regenerates include/trawl.h
# make clean

CARGO ?= cargo
CFLAGS ?= -O2
CXXFLAGS ?= -O2
WARNINGS := -Wall -Wextra -pedantic
# What a program needs besides build/libtrawl.a.
STATIC_LIBS := -pthread -ldl -lm
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)
RELEASE := $(TARGET_DIR)/release
SYSTEM := $(shell uname -s)
SHARED := $(if $(filter Darwin,$(SYSTEM)),libtrawl.dylib,$(if $(findstring _NT,$(SYSTEM)),trawl.dll,libtrawl.so))

.DELETE_ON_ERROR:
.PHONY: all test test-all lint lint-rust lint-c header clean FORCE

all: build/$(SHARED) build/libtrawl.a

# Cargo knows what is out of date; the copies change only when it has rebuilt.
$(RELEASE)/$(SHARED): FORCE
	$(CARGO) build --release --lib

$(RELEASE)/libtrawl.a: $(RELEASE)/$(SHARED) ;

build/libtrawl.%: $(RELEASE)/libtrawl.%
	mkdir -p build
	cp $< $@

test:
	$(CARGO) test

test-all: all test

lint: lint-rust lint-c

lint-rust:
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets --all-features -- -D warnings

# Some warnings come from the optimiser, so each file is really compiled.
LINTED_FOLDERS := examples ctests
lint-c:
	for file in $(wildcard $(LINTED_FOLDERS:=/*.c)); do \
		$(CC) -std=c99 -O2 $(WARNINGS) -Werror -Iinclude -S -o - $$file >/dev/null || exit; done
	for file in $(wildcard $(LINTED_FOLDERS:=/*.cpp)); do \
		$(CXX) -std=c++17 -O2 $(WARNINGS) -Werror -Iinclude -S -o - $$file >/dev/null || exit; done

# Cargo names the folder in which build.rs has left the header.
header:
	cp "$$($(CARGO) check --lib --message-format=json-render-diagnostics \
		| sed -n 's|.*"out_dir":"\([^"]*/libtrawl-[0-9a-f]*/out\)".*|\1|p')/trawl.h" include/trawl.h

clean:
	$(CARGO) clean
	rm -rf build bench/target

# Each part of the project adds its own targets, and its share of `all`, `test-all` and `lint`.
include $(filter-out build/% target/%,$(wildcard */*.mk bindings/*/*.mk))
