"""Generating and completing curves of any size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Optional, Union

from . import _arguments as arguments
from ._arguments import Integer, Integers, Rho, given, integer, integers, switches
from ._calls import Progress, rows
from ._claims import Claim, claim, name_of, warn_of_unchecked
from ._errors import Error
from ._rows import Pairing, Triple


def generate(
    *,
    k: Integers,
    d: Optional[Integers] = None,
    bits: Optional[Integer] = None,
    r: Optional[Integer] = None,
    over: Optional[str] = None,
    q_bits: Optional[Integer] = None,
    security: Optional[Integer] = None,
    r_two_adicity: Optional[Integer] = None,
    q_two_adicity: Optional[Integer] = None,
    short_loop: bool = False,
    composite: bool = False,
    factors: Optional[Sequence[Integer]] = None,
    rho: Optional[Rho] = None,
    seed: Optional[Integer] = None,
    limit: Optional[Integer] = None,
    pairing_friendly_field: bool = False,
    curve: bool = False,
    threads: Optional[Integer] = None,
    progress: Progress = None,
) -> list[Triple]:
    """Finds triples for a random r of a given length or security, or for your own r.

    Args:
        k: The embedding degree, from 1 to 10,000. With `r` or `factors` it may be a list.
        d: The CM discriminants to try, by default those up to 1000.
        bits: Draw random r of exactly this many bits, and give one triple for each.
        r: Use this prime, and give its triples by ascending q.
        over: Use as r the q of "bls12-377", "bls12-381", "bn254", "pallas", "vesta", "ed25519",
            "secp256k1" or "p256".
        q_bits: Draw a q of exactly this many bits. By default the least q is taken.
        security: Pick the lengths of r and q for this many bits of security. That is an estimate.
        r_two_adicity: Require that 2 to this power divides r - 1.
        q_two_adicity: Require that 2 to this power divides q - 1.
        short_loop: Make the Miller loop of the ate pairing short, and give it as `ate_loop`.
        composite: Take for r a product of two primes, and give them as `p1` and `p2`.
        factors: Use the composite r with these two primes.
        rho: Require that q <= r**rho. The default is 8.
        seed: The same seed gives the same triples, here and in the command. By default one is
            drawn, and given as each triple's `seed`. Give none for a secret composite r.
        limit: The number of triples, by default 1.
        pairing_friendly_field: Require that F_(q**k) is pairing-friendly.
        curve: Build a curve and a point of order r for each triple.
    """
    options = {"k": integers("k", k)} | given(integers, d=d) | given(arguments.rho, rho=rho)
    options |= given(integer, bits=bits, r=r, q_bits=q_bits, security=security, seed=seed)
    options |= given(integer, r_two_adicity=r_two_adicity, q_two_adicity=q_two_adicity, limit=limit)
    options |= switches(short_loop=short_loop, composite=composite, curve=curve)
    options |= switches(pairing_friendly_field=pairing_friendly_field)
    if over is not None:
        if composite or any(other is not None for other in (bits, r, factors)):
            advice = "over: this fixes r, so drop bits, r, factors and composite"
            raise Error(advice, cause="Conflict", keyword="over")
        options["over"] = arguments.text("over", over)
    if factors is not None:
        options["p1"], options["p2"] = arguments.pair("factors", factors, "give two primes")
    return [Triple(**row) for row in rows("generate", options, threads, progress)]


def pairing(
    row: Optional[Union[Triple, Pairing, Claim]] = None,
    /,
    *,
    name: Optional[str] = None,
    composite: bool = False,
    ate: Optional[Union[bool, Sequence[Integer]]] = False,
    threads: Optional[Integer] = None,
    progress: Progress = None,
    **values: Any,
) -> Pairing:
    """Verifies a curve, and completes it with its tower, its twist, G2 and a value of the pairing.

    It takes the arguments of `verify`, and raises `Error` if the claim fails. k may be from 2
    to 64. With `ate=True` it computes the ate pairing too. A tuple for `ate` is checked against it.
    """
    is_a_switch = not hasattr(ate, "__iter__")
    options = claim(row, values if is_a_switch else values | {"ate": ate})
    options |= switches(composite=composite, with_ate=not is_a_switch or ate)
    name = name_of(row, name)
    [found] = rows("pairing", options, threads, progress)
    warn_of_unchecked(row)
    return Pairing(name=name, **found)
