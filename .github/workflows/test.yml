name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  all-checks:
    name: Every check, on x86-64 Linux
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          # tests/install.sh installs from the git history, and Cargo cannot fetch from a shallow clone.
          fetch-depth: 0
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      # Newer releases of clippy add lints, so the version is fixed.
      - run: rustup toolchain install 1.95.0 --no-self-update --component clippy,rustfmt
      - run: rustup default 1.95.0
      - run: .ci/run

  tests:
    name: Tests on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install stable --no-self-update --profile minimal
      - run: cargo +stable test --locked --no-fail-fast
