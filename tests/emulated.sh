#!/usr/bin/env bash
# Runs an Arm Linux build under qemu-user and a Windows build under Wine, on x86-64 Linux. Each must
# reproduce the paper's tables, make the same seeded curve as a native build, and lock, save and resume
# a checkpoint.
#
# Usage: tests/emulated.sh [arm | windows [TEST_NAME...]]
#
# With no argument it does both. Names select tests of `cargo test --test cli` to run under Wine too.
# CPINCH names a native binary, which is otherwise built. The builds use the release profile, so
# CARGO_PROFILE_RELEASE_OPT_LEVEL=0 or 1 makes them quicker to compile and slower to run.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tests/toolchain.sh
source "$project/tests/toolchain.sh"
export CARGO_TARGET_DIR=$project/target/emulated

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Usage: require DEBIAN_PACKAGES PROGRAM...
require() {
    local program
    for program in "${@:2}"; do
        command -v "$program" >/dev/null || fail "$program is missing; on Debian, install $1"
    done
}

# Usage: cargo_release SUBCOMMAND [OPTION...]
cargo_release() {
    (cd "$project" && cargo "$1" --quiet --locked --release "${@:2}")
}

# Each of the next two functions builds the command, and sets the array `emulated` to run it.

build_for_arm() {
    local target=aarch64-unknown-linux-gnu
    require "qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross" qemu-aarch64 aarch64-linux-gnu-gcc
    use_rust_targets emulated-arm $target
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc cargo_release build --target $target
    emulated=(qemu-aarch64 -L /usr/aarch64-linux-gnu "$CARGO_TARGET_DIR/$target/release/cpinch")
}

build_for_windows() {
    local target=x86_64-pc-windows-gnu
    require "wine wine64 gcc-mingw-w64-x86-64-win32" wine wineserver x86_64-w64-mingw32-gcc
    windows_options=(--target "$target")
    rustup_adds_targets $target || use_standard_library_source $target
    # MinGW gives the main thread a stack of 2 MiB. Microsoft's linker gives it only 1 MiB.
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS="-C link-arg=-Wl,--stack,1048576"
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
    cargo_release build "${windows_options[@]}"
    set_up_wine
    emulated=(wine "$CARGO_TARGET_DIR/$target/release/cpinch.exe")
}

# conda-forge has no standard library for MinGW, so Cargo builds one. It does not build the two
# start-up objects that the linker needs.
use_standard_library_source() {
    local rustlib object
    use_conda_rust emulated-windows "$conda_rust_version" rust-src
    export RUSTC_BOOTSTRAP=1
    rustlib=$(rustc --print sysroot)/lib/rustlib
    mkdir -p "$rustlib/$1/lib"
    for object in rsbegin rsend; do
        rustc --target "$1" --emit=obj -O -o "$rustlib/$1/lib/$object.o" \
            "$rustlib/src/rust/library/rtstartup/$object.rs"
    done
    windows_options+=("-Zbuild-std=std,panic_abort")
}

# Creates a private Wine installation, without the .NET and HTML engines that Wine would download.
set_up_wine() {
    export WINEPREFIX=$CARGO_TARGET_DIR/wine WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml=
    wine wineboot >/dev/null 2>&1 || fail "Wine cannot set up $WINEPREFIX"
    # Rust's standard library takes random bytes from this library, which Wine 8 lacks.
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [[ -e $library ]] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return RtlGenRandom(bytes, count);
}
END
}

# Prints the number of blocks saved in a checkpoint, or 0 if there is no file yet.
blocks_done() {
    if [[ -e $1 ]]; then sed -n 's/.*"blocks_done": \([0-9]*\).*/\1/p' "$1"; else echo 0; fi
}

# Usage: start CHECKPOINT ARGUMENT...
# Starts a run in the background, sets `running` to its process ID, and waits until it saves a block.
start() {
    local before
    before=$(blocks_done "$1")
    "${emulated[@]}" "${@:2}" --threads 1 --checkpoint "$1" --checkpoint-every 0.001 >/dev/null &
    running=$!
    until (($(blocks_done "$1") > before)); do
        kill -0 "$running" 2>/dev/null || fail "the run ended before it saved a block"
        sleep 0.01
    done
}

# Sends a signal to the background run, and sets `status` to its exit status.
stop() {
    kill -s "$1" "$running"
    status=0
    wait "$running" 2>/dev/null || status=$?
    running=
}

# Usage: expect TEXT ARGUMENT...
# Fails unless the command's output or error message contains the text.
expect() {
    local output
    output=$("${emulated[@]}" "${@:2}" 2>&1) || true
    [[ $output == *"$1"* ]] || fail "expected '$1' from cpinch ${*:2}, but got: $output"
}

check_results() {
    local curve=(generate --k 8 --security 128 --seed 1 --curve)
    "${emulated[@]}" paper --check
    "${emulated[@]}" "${curve[@]}" -o curve.csv
    "$CPINCH" "${curve[@]}" | cmp - curve.csv
    echo "ok: the seeded curve is the native build's"
}

check_locking() {
    local endless=(count --k 12 --d 3 --rho 1.5 --range 5..1e13)
    start held.json "${endless[@]}"
    expect "in use" "${endless[@]}" --checkpoint held.json --dry-run
    expect "in use" "${endless[@]}" --checkpoint held.json
    expect ",unfinished," status held.json
    expect "unfinished" merge held.json
    stop KILL
    start held.json "${endless[@]}"
    stop INT
    ((status == 130)) || fail "Ctrl-C gave the exit status $status"
    ! compgen -G '.held.json.*' || fail "a draft or a lock file was left behind"
    echo "ok: a checkpoint in use can be read but not shared, and neither a kill nor Ctrl-C blocks it"
}

check_resuming() {
    local job=(fit --k "5,12" --d "2,3" --rho "1.5,1.7" --range 5..3e8 --steps 3)
    "$CPINCH" "${job[@]}" >unbroken.csv
    start killed.json "${job[@]}"
    stop KILL
    expect ",unfinished," status killed.json
    cp killed.json copy.json
    "${emulated[@]}" "${job[@]}" --checkpoint killed.json | cmp - unbroken.csv
    "$CPINCH" "${job[@]}" --checkpoint copy.json | cmp - unbroken.csv
    echo "ok: a killed run, resumed by either build, prints the bytes of an unbroken native run"
}

# Usage: check PLATFORM [TEST_NAME...]
check() (
    echo "== $1"
    work=$(mktemp -d)
    running=
    trap '[[ -z $running ]] || kill -s KILL "$running"; rm -rf "$work"' EXIT
    "build_for_$1"
    cd "$work"
    # Without job control, bash starts a background run with SIGINT ignored.
    set -m
    check_results
    check_locking
    check_resuming
    if (($# > 1)); then
        cargo_release test "${windows_options[@]}" --test cli -- "${@:2}"
    fi
)

[[ $# == 0 || $* == arm || $1 == windows ]] || fail "usage: $0 [arm | windows [TEST_NAME...]]"
if [[ -z ${CPINCH:-} ]]; then
    cargo_release build
    CPINCH=$CARGO_TARGET_DIR/release/cpinch
fi
CPINCH=$(realpath "$(command -v "$CPINCH")")
if (($#)); then
    check "$@"
else
    check arm
    check windows
fi
