"""The package gives what the command gives, and what its documentation shows."""

import csv
import doctest
import io
import os
import subprocess
from pathlib import Path

import pytest

import cpinch

JOB = dict(k="4,6,12", d="1,3", rho="1.8,2", r="5..1e5")
FLAGS = "--k 4,6,12 --d 1,3 --rho 1.8,2 --range 5..1e5"


def command(arguments):
    binary = os.environ.get("CPINCH", "cpinch")
    return subprocess.run([binary, *arguments.split()], capture_output=True, text=True).stdout


def assert_same(rows, arguments, skipped=()):
    table = list(csv.DictReader(io.StringIO(command(arguments))))
    assert len(rows) == len(table) > 0
    for row, cells in zip(rows, table):
        for column, cell in cells.items():
            if column in skipped:
                continue
            value = getattr(row, column.lower())
            if isinstance(value, float):
                assert value == pytest.approx(float(cell), rel=1e-5, abs=1e-4), column
            elif isinstance(value, tuple):
                assert " ".join(map(str, value)) == cell, column
            else:
                assert ("" if value is None else str(value)).lower() == cell.lower(), column


def test_count():
    assert_same(cpinch.count(**JOB), f"count {FLAGS}")
    assert_same(cpinch.count(**JOB, composite=True, threads=1), f"count {FLAGS} --composite")


def test_estimate():
    assert_same(cpinch.estimate(**JOB, bateman_horn=1e4), f"estimate {FLAGS} --bateman-horn 1e4")


def test_fit():
    assert_same(cpinch.fit(**JOB, steps=3), f"fit {FLAGS} --steps 3")
    summary = cpinch.fit(**JOB, summary=True, predictors=["C", "B"])
    assert_same(summary, f"fit {FLAGS} --summary --predictors C,B")


def test_triples():
    found = cpinch.triples(k=6, d=7, rho=2, r=(2**127, 2**128), limit=5, curve=True)
    assert_same(list(found), "list --k 6 --d 7 --rho 2 --range 2^127..2^128 --limit 5 --curve")
    options = dict(composite=True, shard=(1, 2), pairing_friendly_field=True)
    flags = "--composite --shard 1/2 --pairing-friendly-field"
    found = cpinch.triples(k=4, d=3, rho=1.7, r=(5, 1e5), **options)
    assert_same(list(found), f"list --k 4 --d 3 --rho 1.7 --range 5..1e5 {flags}")


@pytest.mark.parametrize(
    "options",
    [
        dict(k=8, security=128, curve=True),
        dict(k=6, bits=100, short_loop=True, r_two_adicity=9, q_two_adicity=5, limit=2),
        dict(k=4, d=3, bits=90, composite=True, q_bits=200, rho=3, pairing_friendly_field=True),
        dict(k="4,6", r="2^255-19", limit=3),
    ],
)
def test_generate(options):
    flags = (f"--{name.replace('_', '-')} {'' if v is True else v}" for name, v in options.items())
    assert_same(cpinch.generate(**options, seed=1), f"generate --seed 1 {' '.join(flags)}")


@pytest.mark.parametrize("claim", [dict(q=103, r=97, b=5), dict(p=103, n=97, k=6, name="x")])
def test_verify(claim):
    flags = " ".join(f"--{name} {value}" for name, value in claim.items())
    assert_same([cpinch.verify(**claim)], f"verify {flags}", skipped=("row", "note", "unchecked"))


def test_pairing_and_its_exports():
    [curve] = cpinch.generate(k=6, d=3, bits=80, pairing_friendly_field=True, seed=1)
    flags = f"pairing --q {curve.q} --r {curve.r} --t {curve.t} --name mine"
    assert_same([cpinch.pairing(curve, name="mine", ate=True)], f"{flags} --ate")
    pairing = cpinch.pairing(curve, name="mine")
    assert cpinch.verify(pairing)
    assert not cpinch.verify(pairing, y2=[1])
    for target in ["gp", "sage", "pbc", "arkworks"]:
        assert pairing.export(target) == command(f"{flags} --format {target}")
    assert pairing.export("gp", hex=True) == command(f"{flags} --format gp --hex")


def test_the_examples_of_the_documentation():
    page = Path(__file__).parents[2] / "docs" / "python.md"
    for results in [
        doctest.testfile(str(page), module_relative=False, encoding="utf-8"),
        doctest.testmod(cpinch),
    ]:
        assert results.attempted > 0 and results.failed == 0
