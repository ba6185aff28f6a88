# The Python package; docs/python.md describes it. The top Makefile includes this file.

PYTHON ?= python3
PYTHON_TOOLS := build/python-tools

.PHONY: wheel sdist test-python lint-python
test-all: test-python
lint: lint-python

wheel:
	rm -f build/libtrawl-*.whl
	CARGO="$(CARGO)" $(PYTHON) -m pip wheel --no-deps --wheel-dir build ./bindings/python

# In a folder of its own, since `make dist` owns build/libtrawl-*.tar.gz.
sdist: $(PYTHON_TOOLS)/installed
	rm -rf build/sdist
	cd bindings/python && $(CURDIR)/$(PYTHON_TOOLS)/bin/hatchling build --target sdist \
		--directory $(CURDIR)/build/sdist

test-python: sdist
	CARGO="$(CARGO)" PYTHON="$(PYTHON)" bindings/python/tests/install-and-test.sh build/sdist/*.tar.gz

lint-python: $(PYTHON_TOOLS)/installed
	$(PYTHON_TOOLS)/bin/ruff check --no-cache .
	$(PYTHON_TOOLS)/bin/ruff format --no-cache --check .
	cd bindings/python && $(CURDIR)/$(PYTHON_TOOLS)/bin/mypy --strict \
		--cache-dir $(CURDIR)/$(PYTHON_TOOLS)/cache src hatch_build.py ../../bench/words.py
	shellcheck bindings/python/tests/*.sh

$(PYTHON_TOOLS)/installed: bindings/python/tool-requirements.txt
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --no-compile --requirement $<
	touch $@

.PHONY: bench-python
bench-python:
	$(PYTHON) -m venv build/python-bench
	CARGO="$(CARGO)" build/python-bench/bin/pip install --quiet ./bindings/python \
		--requirement bench/requirements.txt
	build/python-bench/bin/python bench/words.py $(if $(SEED),--seed $(SEED))
