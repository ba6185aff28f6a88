# make test-arm: the property tests and the C tests for AArch64, under QEMU.

ARM := aarch64-unknown-linux-gnu
ARM_RUNNER := qemu-aarch64 -L /usr/aarch64-linux-gnu
ARM_CARGO = CARGO="$(CARGO)" CARGO_TARGET_DIR=$(TARGET_DIR)/cross \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="$(ARM_RUNNER)" cross/cargo.sh $(ARM)

.PHONY: test-arm arm-tools

test-arm: arm-tools
	$(ARM_CARGO) build --lib
	TRAWL_CROSS_TARGET=$(ARM) TRAWL_CROSS_RUNNER="$(ARM_RUNNER)" \
		TRAWL_CROSS_BUILD=$(abspath $(TARGET_DIR))/cross/$(ARM)/debug $(CARGO) test --test ctests
	TRAWL_CROSS_RUNNER="$(ARM_RUNNER)" \
		$(ARM_CARGO) test --no-fail-fast --lib $(addprefix --test ,$(PORTABLE_TESTS))

arm-tools:
	@cross/needs.sh "g++-aarch64-linux-gnu qemu-user" aarch64-linux-gnu-g++ qemu-aarch64
