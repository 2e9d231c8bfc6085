#!/usr/bin/env bash
# Builds the Python package's wheel from its source distribution, installs it in a fresh environment, and
# runs ruff, mypy and the tests, which compare it with the command.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
PATH=$work/venv/bin:$PATH
pip install --quiet maturin mypy pandas pytest ruff

cd "$project"
cargo build --quiet --locked
cd python
export CARGO_TARGET_DIR=$project/target/python
cargo fmt --check
cargo clippy --quiet --locked -- -D warnings
ruff check --no-cache
ruff format --no-cache --check
mypy --cache-dir "$work/mypy"
maturin sdist --out "$work"
pip wheel --quiet --no-deps --wheel-dir "$work" "$work"/cpinch-*.tar.gz
pip install --quiet "$work"/cpinch-*-abi3-*.whl

# From another folder, Python imports the installed package and not its source.
cd "$work"
CPINCH=$project/target/debug/cpinch pytest --quiet -p no:cacheprovider --import-mode=importlib "$project/python/tests"
