# The targets of the Python package, which docs/python.md describes. The top Makefile includes this.

PYTHON ?= python3
PYTHON_TOOLS := build/python-tools
MATURIN := cd bindings/python && CARGO="$(CARGO)" $(CURDIR)/$(PYTHON_TOOLS)/bin/maturin

.PHONY: wheel sdist python-licenses test-python lint-python
test-all: test-python
lint: lint-python

# maturin tags the wheel with the oldest glibc that it runs on. MATURIN_FLAGS can ask for another.
wheel: $(PYTHON_TOOLS)/installed
	rm -f build/libtrawl-*.whl
	$(MATURIN) build --release --locked --interpreter $(CURDIR)/$(PYTHON_TOOLS)/bin/python \
		--out $(CURDIR)/build $(MATURIN_FLAGS)

# The archive has a folder of its own, since `make dist` writes build/libtrawl-*.tar.gz.
sdist: $(PYTHON_TOOLS)/installed
	rm -rf build/sdist
	$(MATURIN) sdist --out $(CURDIR)/build/sdist

# Run this when the crates in the extension module have changed; lint-python fails until then.
python-licenses:
	CARGO="$(CARGO)" bindings/python/write-licenses.sh bindings/python/licenses

test-python: sdist
	CARGO="$(CARGO)" PYTHON="$(PYTHON)" bindings/python/tests/install-and-test.sh build/sdist/*.tar.gz

lint-python: $(PYTHON_TOOLS)/installed
	$(CARGO) fmt --check --package libtrawl-python
	PYO3_PYTHON="$(PYTHON)" $(CARGO) clippy --locked --package libtrawl-python -- -D warnings
	CARGO="$(CARGO)" bindings/python/write-licenses.sh build/python-licenses
	diff -rq build/python-licenses bindings/python/licenses || \
		{ echo "The wheel's licences are out of date: run make python-licenses"; exit 1; }
	$(PYTHON_TOOLS)/bin/ruff check --no-cache .
	$(PYTHON_TOOLS)/bin/ruff format --no-cache --check .
	cd bindings/python && $(CURDIR)/$(PYTHON_TOOLS)/bin/mypy --strict \
		--cache-dir $(CURDIR)/$(PYTHON_TOOLS)/cache src ctypes/search.py ../../bench/words.py \
		../../bench/jobs
	shellcheck bindings/python/*.sh bindings/python/tests/*.sh

$(PYTHON_TOOLS)/installed: bindings/python/tool-requirements.txt
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --no-compile --requirement $<
	touch $@

.PHONY: bench-python
bench-python:
	$(PYTHON) -m venv build/python-bench
	CARGO="$(CARGO)" build/python-bench/bin/pip install --quiet ./bindings/python \
		--requirement bench/requirements.txt
	POLARS_MAX_THREADS=1 build/python-bench/bin/python bench/words.py $(if $(SEED),--seed $(SEED))
