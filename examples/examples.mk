# The example programs. They link the library statically, so they run from anywhere.

LINTED_FOLDERS += examples

.PHONY: run

all: build/lambda build/lab-set build/lab-joker build/lab-bitap

run: build/lambda
	build/lambda examples/lambda.fa

build/lambda: examples/lambda.c include/trawl.h build/libtrawl.a
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $(LDFLAGS) -o $@ $< build/libtrawl.a $(STATIC_LIBS)

build/lab-%: examples/lab-%.cpp $(wildcard examples/*.hpp include/*) build/libtrawl.a
	$(CXX) -std=c++17 $(WARNINGS) $(CXXFLAGS) -Iinclude $(LDFLAGS) -o $@ $< build/libtrawl.a $(STATIC_LIBS)
