# The descriptions, read by Graphviz and by Python's JSON parser.

.PHONY: test-descriptions

test-all: test-descriptions

test-descriptions:
	$(CARGO) test --test describe -- --ignored
