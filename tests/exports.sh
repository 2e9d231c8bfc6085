#!/usr/bin/env bash
# Runs the scripts that cpinch writes for PARI/GP and Sage. CPINCH may name the command to test, and
# SAGE_PYTHON a Python that has Sage. Otherwise they are built and installed.
set -euo pipefail

project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# shellcheck source=tests/command.sh
source "$project/tests/command.sh"

if ! command -v gp >/dev/null; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root apt-get install -qq --no-install-recommends pari-gp >/dev/null
fi
if [ -z "${SAGE_PYTHON:-}" ]; then
    python3 -m venv "$work/venv"
    "$work/venv/bin/pip" install --quiet passagemath-{schemes,pari,repl}
    SAGE_PYTHON=$work/venv/bin/python
fi

# Twists of the degrees 1, 2, 3, 4 and 6, and a q that Sage would prove prime.
cd "$work"
for options in "5 --d 7" "6 --d 7" "9 --d 3" "8 --d 1" "12 --d 3" "4 --d 1 --q-bits 400"; do
    # shellcheck disable=SC2086
    cpinch generate --k $options --bits 64 --seed 1 --curve 2>/dev/null
done >curves.csv
for format in gp sage; do
    cpinch pairing curves.csv --ate -o "pairings.$format"
    cpinch generate --k 6 --d 7 --bits 160 --seed 1 --limit 3 --curve -o "triples.$format" 2>/dev/null
done

# Each curve reports its Tate pairing and its ate pairing.
all_pass() { [ "$(grep -c 'has the expected value')" = 12 ] || { echo "$1 failed" >&2 && false; }; }
gp -qf pairings.gp </dev/null | all_pass gp
echo 'print(#[c | c <- triples, ellisoncurve(c[7], c[8]) && ellmul(c[7], c[8], c[3]) == [0]])' |
    gp -qf triples.gp | grep -qx 3
for mode in plain preparsed; do
    "$SAGE_PYTHON" "$project/tests/exports.py" "$mode" | all_pass "Sage, $mode,"
done
