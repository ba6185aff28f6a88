all: build/libtrawl.so.0

# Whatever links to build/libtrawl.so loads it by this name.
build/libtrawl.so: | build/libtrawl.so.0
build/libtrawl.so.0:
	mkdir -p build
	ln -sf libtrawl.so $@
