"""Generating, verifying and completing curves of any size."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from . import _arguments as arguments
from ._arguments import Integer, Integers, Rho, given, integer, integers, switches, text
from ._calls import Progress, rows
from ._claims import claim
from ._errors import Error
from ._rows import Pairing, Triple, Verdict


def generate(
    *,
    k: Integers,
    d: Integers | None = None,
    bits: Integer | None = None,
    r: Integer | None = None,
    over: str | None = None,
    q_bits: Integer | None = None,
    security: Integer | None = None,
    r_two_adicity: Integer | None = None,
    q_two_adicity: Integer | None = None,
    short_loop: bool = False,
    composite: bool = False,
    factors: Sequence[Integer] | None = None,
    rho: Rho | None = None,
    seed: Integer | None = None,
    limit: Integer | None = None,
    pairing_friendly_field: bool = False,
    curve: bool = False,
    threads: Integer | None = None,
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


def verify(
    row: Triple | Pairing | None = None,
    /,
    *,
    name: str | None = None,
    composite: bool = False,
    threads: Integer | None = None,
    progress: Progress = None,
    **values: Any,
) -> Verdict:
    """Checks a claimed curve from the definitions, and derives what the claim leaves out.

    A false claim is no error: the verdict's `reason` says why it fails.

    Args:
        row: A row whose values to check. Keywords override them.
        name: A name, which is copied to the verdict.
        composite: Accept a composite r.
        values: The integers q (or p), r, t, h (or cofactor), n (or order), k and d; a and b of
            the curve, where a missing one is 0; x and y of a point; j; p1 and p2; ate_loop; and any
            field of `Pairing` that describes the tower. Any other keyword is refused.
    """
    options = claim(row, values) | switches(composite=composite) | given(text, name=name)
    return Verdict(name=name, **rows("verify", options, threads, progress)[0])


def pairing(
    row: Triple | Pairing | None = None,
    /,
    *,
    name: str | None = None,
    composite: bool = False,
    ate: bool | Sequence[Integer] = False,
    threads: Integer | None = None,
    progress: Progress = None,
    **values: Any,
) -> Pairing:
    """Verifies a curve, and completes it with its tower, its twist, G2 and a value of the pairing.

    It takes the arguments of `verify`, and raises `Error` if the claim fails. k may be from 2
    to 64. With `ate=True` it computes the ate pairing too. A tuple for `ate` is checked against it.
    """
    claimed = {} if isinstance(ate, int) else {"ate": ate}
    options = claim(row, values | claimed) | given(text, name=name)
    options |= switches(composite=composite, with_ate=bool(claimed) or ate)
    return Pairing(name=options.get("name"), **rows("pairing", options, threads, progress)[0])
