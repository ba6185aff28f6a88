# The Python package; docs/python.md describes it. The top Makefile includes this file.

PYTHON ?= python3
PYTHON_LINT := build/python-lint

.PHONY: wheel test-python lint-python
test-all: test-python
lint: lint-python

wheel:
	CARGO="$(CARGO)" $(PYTHON) -m pip wheel --no-deps --wheel-dir build ./bindings/python

test-python:
	CARGO="$(CARGO)" PYTHON="$(PYTHON)" bindings/python/tests/install-and-test.sh

lint-python: $(PYTHON_LINT)/installed
	$(PYTHON_LINT)/bin/ruff check --no-cache .
	$(PYTHON_LINT)/bin/ruff format --no-cache --check .
	cd bindings/python && $(CURDIR)/$(PYTHON_LINT)/bin/mypy --strict \
		--cache-dir $(CURDIR)/$(PYTHON_LINT)/cache src hatch_build.py ../../bench/words.py

$(PYTHON_LINT)/installed: bindings/python/lint-requirements.txt
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --no-compile --requirement $<
	touch $@

.PHONY: bench-python
bench-python:
	$(PYTHON) -m venv build/python-bench
	CARGO="$(CARGO)" build/python-bench/bin/pip install --quiet ./bindings/python \
		--requirement bench/requirements.txt
	build/python-bench/bin/python bench/words.py $(if $(SEED),--seed $(SEED))
