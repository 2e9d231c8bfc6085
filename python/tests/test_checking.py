"""Reading, verifying and auditing."""

import dataclasses
import io
import pickle

import numpy
import pytest

import cpinch

TOY = dict(q=103, r=97, b=5)


def test_a_wrong_u_or_rho_fails():
    [triple] = cpinch.generate(k=8, bits=64, seed=1)
    assert cpinch.verify(triple).unchecked is None and cpinch.verify(triple)
    for keyword, wrong in [("u", triple.u + 2), ("rho", triple.rho + 1e-6)]:
        verdict = cpinch.verify(dataclasses.replace(triple, **{keyword: wrong}))
        assert not verdict and verdict.keyword == keyword
        assert verdict.reason.startswith(f"{keyword} is wrong")


def test_ate_may_be_any_switch():
    assert cpinch.pairing(**TOY, ate=numpy.True_) == cpinch.pairing(**TOY, ate=True)
    assert cpinch.pairing(**TOY, ate=None) == cpinch.pairing(**TOY, ate=numpy.False_)
    assert cpinch.pairing(**TOY, ate=None).ate is None
    ate = cpinch.pairing(**TOY, ate=True).ate
    assert cpinch.pairing(**TOY, ate=numpy.array(ate)).ate == ate


def test_every_source_gives_the_same_claims(tmp_path):
    table = "name,q,r,c,u\ntoy,103,97,4,1\ncut,1.23457E+17,97,,\n"
    path = tmp_path / "curves.csv"
    path.write_text(table, encoding="utf-16")
    for source in [table, table.encode(), io.StringIO(table), path, str(path)]:
        toy, cut = pickle.loads(pickle.dumps(cpinch.read(source)))
        assert (toy.q, toy.r, toy.t, toy.unchecked) == (103, 97, None, ("c",))
        verdict = cpinch.verify(toy)
        assert (verdict.valid, verdict.name, verdict.unchecked) == (True, "toy", "c, u")
        assert not cpinch.verify(cut) and "rounded" in cpinch.verify(cut).reason
    with pytest.warns(cpinch.CurveWarning, match="not checked"):
        assert cpinch.pairing(toy).name == "toy"
    for source, words in [("", "is empty"), ("absent.csv", "no file"), (b"PK\3\4", "workbook")]:
        with pytest.raises(cpinch.Error, match=words):
            cpinch.read(source)


def test_a_claim_keeps_the_tower_of_its_file():
    [curve] = cpinch.generate(k=6, d=3, bits=80, seed=1)
    [claim] = cpinch.read(cpinch.pairing(curve).export("pbc"))
    assert cpinch.verify(claim) and cpinch.verify(claim).unchecked is None
    assert not cpinch.verify(claim, whole_order=claim.whole_order + 1)


def test_an_audit_the_automorphism_and_a_crate():
    g1, twist, *_ = cpinch.audit(**TOY)
    assert (g1.secure, twist.factors, twist.secure) == (True, ((3, 1), (37, 1)), None)
    verdict = cpinch.verify(**TOY, glv=True)
    assert pow(verdict.beta, 3, 103) == pow(verdict.lambda_, 3, 97) == 1
    assert 'name = "toy"' in cpinch.pairing(**TOY).crate("toy")["Cargo.toml"]
