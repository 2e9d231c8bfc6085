#!/usr/bin/env bash
# Exports curves to arkworks, for both k and both signs of the loop count. Each module must compile
# without a warning, pass its own tests, and pass those of tests/arkworks/groth16.rs.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cpinch() { cargo run --quiet --locked --manifest-path "$project/Cargo.toml" -- "$@"; }

mkdir "$work/src"
cp "$project/tests/arkworks/groth16.rs" "$work/src/lib.rs"
cat >"$work/Cargo.toml" <<TOML
[package]
name = "exported"
version = "0.0.0"
edition = "2024"

[dependencies]
ark-ec = "0.6"
ark-ff = "0.6"
ark-groth16 = "0.6"
ark-relations = "0.6"
ark-snark = "0.6"
ark-std = "0.6"
TOML

# Writes the module NAME, from the first seed whose loop count has the wanted sign.
export_curve() {
    local name=$1 is_negative=$2
    shift 2
    for seed in $(seq 40); do
        cpinch generate "$@" --r-two-adicity 32 --pairing-friendly-field --seed "$seed" 2>/dev/null |
            cpinch pairing -o "$work/src/$name.rs"
        grep -q "LOOP_COUNT_IS_NEGATIVE: bool = $is_negative" "$work/src/$name.rs" && return
    done
    echo "no seed gives the module $name" >&2
    return 1
}

export_curve four_positive false --k 4 --d 1 --bits 128
export_curve four_negative true --k 4 --d 7 --bits 160
export_curve six_positive false --k 6 --d 3 --bits 128
export_curve six_negative true --k 6 --security 128

cd "$work"
CARGO_TARGET_DIR=$project/target/arkworks cargo test --quiet --lib
