# Other systems, built and tested from Linux; docs/install.md describes it. Too slow for test-all.

# The Rust tests that start no other program, and so can run on the other system themselves.
PORTABLE_TESTS := api matches motifs rules save trace

include cross/arm.mk
include cross/windows.mk

.PHONY: lint-cross
lint: lint-cross
lint-cross:
	shellcheck cross/*.sh
