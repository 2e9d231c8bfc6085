"""Runs the Sage scripts that tests/exports.sh wrote, with the preparser or as plain Python."""

import sys
from pathlib import Path

import passagemath_schemes as sage
from sage.repl.preparse import preparse_file


def without_proofs(constructor):
    def checked(*arguments, **keywords):
        assert not keywords.get("proof", sage.proof.arithmetic()), "q would be proved prime"
        return constructor(*arguments, **keywords)

    return checked


def run(name, names):
    text = Path(name).read_text()
    exec(preparse_file(text) if is_preparsed else text, names)
    assert sage.proof.arithmetic(), f"{name} left the proofs off"
    return names


is_preparsed = sys.argv[1] == "preparsed"
sage.GF = without_proofs(sage.GF)
run("pairings.sage", dict(vars(sage)) if is_preparsed else {})

triples = run("triples.sage", dict(vars(sage)))["triples"]
assert len(triples) == 3
assert all(point and not r * point for _k, _d, r, *_, point in triples)
