#!/usr/bin/env bash
# Builds a program that depends on the library without its command line. It must bring none of the
# command line's crates, and must link beside a C symbol named is_prime, and not call it.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir src
cp "$project/Cargo.lock" .
cat >Cargo.toml <<EOF
[package]
name = "guest"
edition = "2024"

[dependencies]
cpinch = { path = "$project", default-features = false }
EOF
cat >src/main.rs <<'EOF'
#[unsafe(no_mangle)]
pub extern "C" fn is_prime(_: u64) -> bool {
    true
}

fn main() -> Result<(), cpinch::Error> {
    let job = cpinch::Job::new(["12".parse()?], ["3".parse()?], ["1.8".parse()?], "5..5e5".parse()?)?;
    assert_eq!(cpinch::count(&job)?[0].1.n1, 1230);
    assert_eq!(*job.cells().next().unwrap().d.to_string(), *cpinch::BigUint::from(3u8).to_string());
    let request = cpinch::Request::new("8".parse()?, cpinch::Subgroup::Bits(128));
    let found = cpinch::generate(&request)?.parameters.remove(0);
    assert!(found.curve.is_some() && cpinch::verify(&(&found).into()).is_valid());
    Ok(())
}
EOF
RUSTFLAGS="-D warnings" cargo run --quiet
if cargo tree --prefix none | grep -E '^(clap|plotters|indicatif|signal-hook|serde)'; then
    echo "FAILED: the library brings the crates above" >&2
    exit 1
fi
echo "ok: the library counts, generates and verifies alone"
