"""The package behaves as a Python user expects."""

import _thread
import dataclasses
import itertools
import os
import pickle
import threading
import typing
from decimal import Decimal
from fractions import Fraction

import numpy
import pandas
import pytest

import cpinch

JOB = dict(k=12, d=3, rho=1.8, r=(5, 500_000))
HOURS_OF_WORK = JOB | dict(r=(5, 10**14))


class SageRational(Fraction):
    """Sage's rationals have methods where Python's have attributes."""

    numerator = staticmethod(lambda: 9)
    denominator = staticmethod(lambda: 5)


@pytest.mark.parametrize(
    "spelling",
    [
        dict(k=numpy.int64(12), d=[numpy.uint8(3)], r=numpy.array([5, 500_000])),
        dict(k=12.0, d=-3, r=(5, 5e5)),
        dict(k={12}, d=range(3, 5), r=range(5, 500_001)),
        dict(k="12", r="5..5e5"),
        *(
            dict(rho=rho)
            for rho in ["9/5", Fraction(9, 5), Decimal("1.8"), numpy.float32(1.8), SageRational(1)]
        ),
    ],
)
def test_every_spelling_gives_the_same_row(spelling):
    assert cpinch.count(**JOB | spelling) == cpinch.count(**JOB)


@pytest.mark.parametrize(
    ("fault", "keyword", "words"),
    [
        (dict(k=12.5), "k", "whole"),
        (dict(r=(5, 2.0**53)), "r", "below 2**53"),
        (dict(r=(5, float("nan"))), "r", "whole"),
        (dict(r=500), "r", "the least and the greatest"),
        (dict(r=(9, 5)), "r", "reversed"),
        (dict(r=(5, 10**9000)), "r", "16448 bits"),
        (dict(r=(5, 10**30)), "r", "narrow r to"),
        (dict(k=[]), "k", "one value"),
        (dict(k=itertools.count(2)), "k", "a million"),
        (dict(k=None), "k", "an integer"),
        (dict(d=12), "d", "use 3"),
        (dict(rho=float("inf")), "rho", "such as 1.8"),
        (dict(rho=9), "rho", "at most 8"),
        (dict(threads=0), "threads", "from 1 to"),
    ],
)
def test_bad_input_names_its_keyword(fault, keyword, words):
    with pytest.raises(ValueError) as raised:
        cpinch.count(**JOB | fault)
    assert raised.value.keyword == keyword
    assert words in str(raised.value) and "--" not in str(raised.value)
    assert pickle.loads(pickle.dumps(raised.value)).keyword == keyword


def test_a_claim_never_drops_a_value():
    for claim in [dict(q=103, r=97, trace=11), dict(q=103, r=97, x=2), dict(q=103, p=5), {}]:
        with pytest.raises(cpinch.Error):
            cpinch.verify(**claim)
    with pytest.raises(cpinch.Error, match="the limit is 16448 bits"):
        cpinch.verify(q=2**19937 - 1, r=97)


def test_a_lazy_search_refuses_at_once():
    with pytest.raises(cpinch.Error, match="square-free"):
        cpinch.triples(**JOB | dict(d=4))


def test_rows_pickle_and_make_exact_data_frames():
    curves = cpinch.generate(k=8, bits=200, limit=2, seed=1)
    pairing = cpinch.pairing(q=103, r=97, b=5)
    for rows in [cpinch.count(**JOB), cpinch.fit(**JOB), curves, [pairing]]:
        assert pickle.loads(pickle.dumps(rows)) == rows
        assert list(pandas.DataFrame(rows)) == [f.name for f in dataclasses.fields(rows[0])]
    assert list(pandas.DataFrame(curves).q) == [curve.q for curve in curves]
    assert pickle.loads(pickle.dumps(pairing)).export("pbc") == pairing.export("pbc")


def test_repr_hides_the_factors_and_their_seed():
    [triple] = cpinch.generate(k=4, bits=90, composite=True, seed=987_654_321)
    assert triple.p1 * triple.p2 == triple.r and str(triple.r) in repr(triple)
    assert not any(str(secret) in repr(triple) for secret in [triple.p1, triple.p2, triple.seed])


def test_a_special_q_is_a_warning_about_the_caller():
    with pytest.warns(cpinch.CurveWarning, match="q is special") as caught:
        cpinch.generate(k=8, d=1, bits=256, short_loop=True, seed=1)
    assert caught[0].filename == __file__


def test_progress_ends_at_one_and_can_end_a_call():
    shares = []
    cpinch.count(**JOB, progress=shares.append)
    assert shares[-1] == 1.0
    with pytest.raises(ZeroDivisionError):
        cpinch.count(**HOURS_OF_WORK, progress=lambda share: 1 / 0)


def test_ctrl_c_from_another_thread_ends_a_call():
    # The timer's thread can run only if the call has released the GIL.
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        cpinch.count(**HOURS_OF_WORK)


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads in /proc")
def test_a_dropped_iterator_stops_its_threads():
    before = set(os.listdir("/proc/self/task"))
    found = cpinch.triples(**HOURS_OF_WORK)
    next(found)
    assert set(os.listdir("/proc/self/task")) - before
    del found
    pause = threading.Event()
    assert any(
        set(os.listdir("/proc/self/task")) <= before or pause.wait(0.01) for _ in range(6000)
    )


def test_a_data_frame_is_exact_and_has_no_empty_column():
    job = dict(k=6, d=7, rho=2, r=(2**32 - 10**5, 2**32))
    found = cpinch.triples(**job)
    first, frame = next(found), cpinch.dataframe(found)
    assert list(frame) == ["k", "d", "r", "t", "u", "q", "cofactor", "rho"]
    assert [first.q, *frame.q] == [row.q for row in cpinch.triples(**job)]
    assert frame.q.max() > 2**63 and not ((frame.q + 1 - frame.t) % frame.r).any()
    assert (4 * frame.q == frame.t**2 + frame.d * frame.u**2).all()
    huge = dataclasses.replace(first, r=2**15000)
    assert cpinch.dataframe([huge]).r[0] == 2**15000 and hex(2**15000) in repr(huge)
    assert cpinch.dataframe(cpinch.count(**JOB)).n1.dtype == "int64"
    assert cpinch.dataframe([]).empty


def test_any_row_prints_a_huge_integer():
    verdict = dataclasses.replace(cpinch.verify(q=103, r=97), r=2**15000)
    assert hex(2**15000) in repr(verdict)


def test_an_array_of_d_skips_squares_as_a_range_does():
    assert cpinch.count(**JOB | dict(d=numpy.arange(3, 5))) == cpinch.count(**JOB)


def test_annotations_need_no_more_than_python_3_9():
    for name in cpinch.__all__:
        item = getattr(cpinch, name)
        assert "|" not in str(getattr(item, "__annotations__", ""))
        assert not callable(item) or typing.get_type_hints(item) is not None


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_an_inherited_iterator_raises():
    found = cpinch.triples(**HOURS_OF_WORK)
    next(found)
    if not (child := os.fork()):
        try:
            next(found)
        except cpinch.Error:
            os._exit(0)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0 and next(found)


def test_every_d_at_once():
    job = dict(k=12, d="all", rho=1.5, r=(5, 10**4))
    rows = cpinch.count(**job, max_d=[1e4, 1e6])
    assert [(row.d, row.d_max, row.n1) for row in rows] == [
        ("all", 10**4, 568),
        ("all", 10**6, 2286),
    ]
    [fit], [estimate] = cpinch.fit(**job), cpinch.estimate(**job)
    assert (fit.n1, round(fit.a), estimate.a, estimate.h) == (2490, 2162, fit.a, None)
    assert cpinch.fit(**job, summary=True)[0].z == fit.z_a
    found = list(cpinch.triples(k=6, d="all", max_cofactor=1, r=(1000, 10**7), family=True))
    assert len(found) == 99 and all(row.q == 4 * row.seed**2 + 1 for row in found)
    with pytest.raises(cpinch.Error, match="give rho or max_cofactor"):
        cpinch.count(**job | dict(rho=None))
