"""Counting, predicting and listing the triples of a range of r."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import Literal, Optional, Union, overload

from . import _arguments as arguments
from ._arguments import Integer, Integers, Range, Rho, Rhos, given, integer, job, switches
from ._calls import Progress, events, rows
from ._rows import Count, Estimate, Fit, Summary, Triple
from ._tables import Triples


def count(
    *,
    k: Integers,
    d: Integers,
    rho: Optional[Rhos] = None,
    r: Range,
    max_d: Optional[Integers] = None,
    max_cofactor: Optional[Integer] = None,
    composite: bool = False,
    threads: Optional[Integer] = None,
    progress: Progress = None,
) -> list[Count]:
    """Counts the triples exactly, and returns a row for each (k, d, rho), in that order.

    Args:
        k: Embedding degrees from 2 to 10,000: one, an iterable, or text such as "3..18,24".
        d: Square-free CM discriminants up to 10**13, or "all". A range skips the others.
        rho: Bounds in q <= r**rho, up to 8, such as 1.8, "7/4" or "1.1..1.55:0.05".
        r: The least and the greatest r, both included, or text such as "5..5e5".
        max_d: With d="all", bounds on d. Each has a row.
        max_cofactor: A bound on (q + 1 - t)/r. With it, rho may be left out.
        composite: Take r over the products of two primes, below 2**64.
    """
    options = job(k, d, rho, r, max_d, max_cofactor) | switches(composite=composite)
    return [Count(**row) for row in rows("count", options, threads, progress)]


def estimate(
    *,
    k: Integers,
    d: Integers,
    rho: Optional[Rhos] = None,
    r: Range,
    max_d: Optional[Integers] = None,
    max_cofactor: Optional[Integer] = None,
    bateman_horn: Optional[Integer] = None,
    threads: Optional[Integer] = None,
    progress: Progress = None,
) -> list[Estimate]:
    """Predicts the counts without enumerating, for any range up to 2**4096.

    It takes the k, d, rho and r of `count`. `bateman_horn` is the largest prime of the Euler
    products that give a second route to the prediction, for d = 1 or 2 mod 4.
    """
    options = job(k, d, rho, r, max_d, max_cofactor) | given(integer, bateman_horn=bateman_horn)
    return [Estimate(**row) for row in rows("estimate", options, threads, progress)]


@overload
def fit(
    *,
    k: Integers,
    d: Integers,
    rho: Optional[Rhos] = None,
    r: Range,
    max_d: Optional[Integers] = None,
    max_cofactor: Optional[Integer] = None,
    composite: bool = ...,
    steps: Optional[Integer] = ...,
    summary: Literal[False] = ...,
    threads: Optional[Integer] = ...,
    progress: Progress = ...,
) -> list[Fit]: ...
@overload
def fit(
    *,
    k: Integers,
    d: Integers,
    rho: Optional[Rhos] = None,
    r: Range,
    max_d: Optional[Integers] = None,
    max_cofactor: Optional[Integer] = None,
    composite: bool = ...,
    steps: Optional[Integer] = ...,
    summary: Literal[True],
    predictors: Union[str, Iterable[str]] = ...,
    threads: Optional[Integer] = ...,
    progress: Progress = ...,
) -> list[Summary]: ...
def fit(
    *,
    k: Integers,
    d: Integers,
    rho: Optional[Rhos] = None,
    r: Range,
    max_d: Optional[Integers] = None,
    max_cofactor: Optional[Integer] = None,
    composite: bool = False,
    steps: Optional[Integer] = None,
    summary: bool = False,
    predictors: Union[str, Iterable[str], None] = None,
    threads: Optional[Integer] = None,
    progress: Progress = None,
) -> Union[list[Fit], list[Summary]]:
    """Counts the triples as `count` does, and scores the counts against their predictions.

    Args:
        steps: Return the rows cumulatively, at this many bounds that are evenly spaced in ln r.
        summary: Return a row for each predictor, over all the cells to which it applies.
        predictors: Those of the summary, from "I", "E", "C", "B" and "A". By default they are I
            and E, or A for d="all", or else C for a bound on the cofactor.
    """
    options = job(k, d, rho, r, max_d, max_cofactor) | given(integer, steps=steps)
    options |= switches(composite=composite, summary=summary)
    options |= given(arguments.names, predictors=predictors)
    found = rows("fit", options, threads, progress)
    return [Summary(**row) for row in found] if summary else [Fit(**row) for row in found]


def triples(
    *,
    k: Integers,
    d: Integers,
    rho: Optional[Rho] = None,
    r: Range,
    max_d: Optional[Integer] = None,
    max_cofactor: Optional[Integer] = None,
    composite: bool = False,
    limit: Optional[Integer] = None,
    shard: Optional[Range] = None,
    pairing_friendly_field: bool = False,
    curve: bool = False,
    family: bool = False,
    threads: Optional[Integer] = None,
    progress: Progress = None,
) -> Generator[Triple, None, None]:
    """Returns a lazy iterator over the triples, ordered by r, k, d, t and u.

    It takes the k, d and r of `count`, and one rho. Bad input raises at once. The search runs only
    a little ahead of the iterator, and stops when that is closed or dropped.

    Args:
        limit: Stop after this many triples.
        shard: Return only part I of N of them, given as (I, N).
        pairing_friendly_field: Keep only those for which F_(q**k) is pairing-friendly.
        curve: Build a curve and a point of order r for each.
        family: Name the family and the seed of each that lies on known polynomials.
    """
    options = job(k, d, None, r, None, max_cofactor)
    options |= given(arguments.rho, rho=rho) | given(integer, max_d=max_d)
    options |= given(integer, limit=limit) | given(arguments.shard, shard=shard)
    options |= switches(
        composite=composite,
        pairing_friendly_field=pairing_friendly_field,
        curve=curve,
        family=family,
    )
    running = events("triples", options, threads, progress, stacklevel=3)
    next(running)
    return Triples(running)
