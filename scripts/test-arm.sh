#!/usr/bin/env bash
# Cross-compiles the tests for 64-bit ARM Linux, and runs them under qemu. CONTRIBUTING.md lists what it needs.
#
#   scripts/test-arm.sh [OPTIONS OF cargo test]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64 TONELP_EMULATOR=qemu-aarch64
# Where arm64's own C library is installed, the cross compiler's loader would pick that up and hang.
[ -e /lib/ld-linux-aarch64.so.1 ] || export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
# Quicker to build, and the emulator decides the speed anyway.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_DEBUG=false
# A limit on the address space would bind the emulator, not the program, and the signal handlers that /proc shows are the
# emulator's. The tests of the bindings need the host's own C compiler and Python.
exec cargo test --release --target aarch64-unknown-linux-gnu --tests --no-fail-fast \
  --workspace --exclude lp-bench --exclude tonelp-c --exclude tonelp-py "$@" -- --skip address_space:: --skip installs_a_signal_handler
