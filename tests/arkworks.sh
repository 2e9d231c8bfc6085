#!/usr/bin/env bash
# Writes modules for arkworks, for both k and both signs of the loop count, and a crate of each kind.
# Each must pass clippy, its own tests, and those of tests/arkworks/groth16.rs.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# shellcheck source=tests/command.sh
source "$project/tests/command.sh"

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
$(printf 'k%s.path = "k%s"\n' 4 4 6 6 8 8 12 12)

[workspace]

[profile.dev]
debug = false
opt-level = 1
TOML

# Writes the module NAME, from the first seed whose loop count has the wanted sign.
export_curve() {
    local name=$1 is_negative=$2
    shift 2
    for seed in $(seq 40); do
        cpinch generate "$@" --r-two-adicity 32 --pairing-friendly-field --seed "$seed" 2>/dev/null |
            cpinch pairing -o "$work/src/$name.rs" 2>/dev/null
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
small="--r-two-adicity 20 --seed 1"
# shellcheck disable=SC2086
{
    cpinch generate --k 4 --d 1 --bits 60 $small | cpinch pairing --crate k4
    cpinch generate --k 6 --d 3 --over pallas --seed 1 | cpinch pairing --crate k6 --scalar-field ark_pallas::Fq
    cpinch generate --k 8 --d 1 --bits 60 $small | cpinch pairing --crate k8
    cpinch generate --k 12 --d 3 --bits 60 $small | cpinch pairing --crate k12
}
# A workspace sets the profiles of its members.
sed -i.old '/^# Without optimisation/,$d' k*/Cargo.toml

export CARGO_TARGET_DIR=$project/target/arkworks
cargo fmt --check -p k4 -p k6 -p k8 -p k12
cargo clippy --quiet --all-targets -p k4 -p k6 -p k8 -p k12 -- -D warnings
cargo test --quiet --workspace --lib

sed -i.old 's/ark_pallas::Fq/ark_pallas::Fr/' k6/src/fields/fr.rs
(cargo check --quiet -p k6 2>&1 || true) | grep -q 'is not the r of this curve'
