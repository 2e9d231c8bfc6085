#!/usr/bin/env bash
# Installs cpinch from the packaged crate and from the committed git history, and checks the
# paper's tables with each binary from an empty folder.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The two builds share their dependencies.
export CARGO_TARGET_DIR=$work/target

cargo package --quiet --locked --no-verify --allow-dirty --manifest-path "$project/Cargo.toml"
cd "$work"
tar xzf target/package/cpinch-*.crate
cargo install --quiet --locked --path cpinch-*/ --root from-crate
cargo install --quiet --locked --git "file://$project" --root from-git

mkdir empty
cd empty
../from-crate/bin/cpinch paper --check
../from-git/bin/cpinch paper --check

# The release profile aborts on panic, as no test does. The second D would take minutes, so its worker
# must be stopped once the first has given a curve.
ulimit -t 5
../from-git/bin/cpinch generate --k 6 --d 7,250367307 --bits 256 --seed 4 --limit 2 --curve --threads 2 >/dev/null
