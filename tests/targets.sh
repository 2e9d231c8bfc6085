#!/usr/bin/env bash
# Type-checks the library, the command, the tests, the benchmarks and the Python binding, with warnings
# denied: for Arm Linux, Arm macOS and Windows, and with the oldest Rust that Cargo.toml allows.
set -euo pipefail

cd "$(dirname "$0")/.."
# shellcheck source=tests/toolchain.sh
source tests/toolchain.sh

targets=(aarch64-unknown-linux-gnu aarch64-apple-darwin x86_64-pc-windows-msvc)
oldest=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
# The binding is an extension module for the stable ABI, so it can be checked without an interpreter
# and without a Python library to link to.
export RUSTFLAGS="-D warnings" PYO3_NO_PYTHON=1 PYO3_BUILD_EXTENSION_MODULE=1 CARGO_INCREMENTAL=0

# Usage: check FOLDER [CARGO_OPTION...]
check() {
    local options=(--quiet --locked --keep-going --target-dir "target/$1" "${@:2}")
    cargo check "${options[@]}" --all-targets
    cargo check "${options[@]}" --manifest-path python/Cargo.toml
}

(
    use_rust_targets other-targets "${targets[@]}"
    check other-targets "${targets[@]/#/--target=}"
    echo "ok: $(rustc --version) finds no warning for ${targets[*]}"
)
(
    use_rust_version "$oldest"
    check oldest-rust
    echo "ok: $(rustc --version) finds no warning"
)
