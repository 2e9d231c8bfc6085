#!/usr/bin/env bash
# Times the crates that cpinch writes for the fields of BW6-761 and BLS12-381 against the hand-made ones.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# shellcheck source=tests/command.sh
source "$project/tests/command.sh"
cd "$work"

cpinch pairing --crate outer --scalar-field ark_bls12_377::Fq <<'CURVE'
x = 0x8508c00000000001
r = (x^6 - 2*x^5 + 2*x^3 + x + 1)/3
q = (103*x^12 - 379*x^11 + 250*x^10 + 691*x^9 - 911*x^8 - 79*x^7 + 623*x^6 - 640*x^5 + 274*x^4 + 763*x^3 + 73*x^2 + 254*x + 229)/9
b = -1
CURVE
cpinch pairing --crate bls <<'CURVE'
x = -0xd201000000010000
r = x^4 - x^2 + 1
q = (x - 1)^2*r/3 + x
b = 4
CURVE

cat >Cargo.toml <<TOML
[package]
name = "race"
edition = "2024"

[[bin]]
name = "race"
path = "$project/benches/crates/race.rs"

[dependencies]
outer.path = "outer"
bls.path = "bls"
$(printf 'ark-%s = "0.6"\n' bls12-381 bw6-761 ec ff groth16 relations snark std)
TOML
cargo run --quiet --release --target-dir "$project/target/crates"
