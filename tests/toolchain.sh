# shellcheck shell=bash
# Functions that select a Rust toolchain, for scripts that source this file. Each uses rustup if rustup
# has or can add what is needed. Otherwise it installs conda-forge's Rust with micromamba, under
# target/toolchains. They change the environment, so call them in a subshell.

toolchains=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/target/toolchains
# conda-forge has this version of the standard library for every target that the scripts use.
conda_rust_version=1.94.0

# Usage: use_conda_rust NAME VERSION [PACKAGE...]
# Installs that version of Rust and of each package in a folder called NAME, and puts it first on PATH.
use_conda_rust() {
    local prefix=$toolchains/$1 version=$2 host package packages=()
    shift 2
    host=$(rustc -vV | sed -n 's/^host: //p')
    for package in rust "rust-std-$host" "$@"; do
        packages+=("$package=$version")
    done
    # The list of packages is written last, so an interrupted installation is done again.
    if [[ $(cat "$prefix/packages.txt" 2>/dev/null) != "${packages[*]}" ]]; then
        if ! command -v micromamba >/dev/null; then
            echo "FAILED: install rustup or micromamba, to provide ${packages[*]}" >&2
            exit 1
        fi
        echo "rustup cannot provide the toolchain, so micromamba installs ${packages[*]}" >&2
        rm -rf "$prefix"
        # The only dependency left out is a C toolchain. The system's serves instead.
        micromamba create --yes --quiet --no-deps --prefix "$prefix" \
            --override-channels --channel conda-forge "${packages[@]}"
        echo "${packages[*]}" >"$prefix/packages.txt"
    fi
    export PATH=$prefix/bin:$PATH
    export "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$host")_LINKER=cc"
}

# Usage: use_rust_version VERSION
use_rust_version() {
    if rustup run "$1" rustc --version >/dev/null 2>&1 ||
        rustup toolchain install --profile minimal --no-self-update "$1" >/dev/null 2>&1; then
        PATH=$(dirname "$(rustup which --toolchain "$1" cargo)"):$PATH
        export RUSTUP_TOOLCHAIN=$1
    else
        use_conda_rust "rust-$1" "$1"
    fi
}

# Usage: rustup_adds_targets TARGET...
# Succeeds if rustup's active toolchain now has the standard library for each target.
rustup_adds_targets() {
    rustup target add "$@" >/dev/null 2>&1
}

# Usage: use_rust_targets NAME TARGET...
use_rust_targets() {
    local name=$1
    shift
    rustup_adds_targets "$@" || use_conda_rust "$name" "$conda_rust_version" "${@/#/rust-std-}"
}
