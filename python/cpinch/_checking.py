"""Checking a curve."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, Optional, Union

from ._arguments import Integer, given, integer, switches
from ._calls import Progress, rows
from ._claims import Claim, claim, name_of, warn_of_unchecked
from ._rows import Pairing, Row, Triple


@dataclass(frozen=True, repr=False)
class Verdict(Row):
    """What `verify` found. It is true in a condition just if the claim is valid.

    `reason` says why the claim fails, `cause` names that reason, and `keyword` is the value at
    fault. `security` is an estimate in bits, and no guarantee. For a special q, `form` names its
    family and `seed` is the family's parameter. `unchecked` names the values that no check used.
    """

    valid: bool
    k: Optional[int]
    d: Optional[int]
    rho: Optional[float]
    pairing_friendly_curve: Optional[bool]
    pairing_friendly_field: Optional[bool]
    reason: Optional[str]
    notes: tuple[str, ...]
    r: Optional[int]
    t: Optional[int]
    u: Optional[int]
    name: Optional[str]
    r_bits: Optional[int]
    q_bits: Optional[int]
    security: Optional[int]
    security_if_special: Optional[int]
    special: Optional[bool]
    form: Optional[str]
    seed: Optional[int]
    cause: Optional[str] = None
    keyword: Optional[str] = None
    unchecked: Optional[str] = None
    beta: Optional[int] = None
    lambda_: Optional[int] = None
    basis: Optional[tuple[int, ...]] = None

    def __bool__(self) -> bool:
        return self.valid


def verify(
    row: Optional[Union[Triple, Pairing, Claim]] = None,
    /,
    *,
    name: Optional[str] = None,
    composite: bool = False,
    glv: bool = False,
    threads: Optional[Integer] = None,
    progress: Progress = None,
    **values: Any,
) -> Verdict:
    """Checks a claimed curve from the definitions, and derives what the claim leaves out.

    A false claim is no error: the verdict's `reason` says why it fails.

    Args:
        row: A row, or a claim from `read`, whose values to check. Keywords override them.
        name: A name, which is copied to the verdict.
        composite: Accept a composite r.
        glv: For j = 0 or 1728, find the beta whose automorphism multiplies G1 by `lambda_`, and a
            short basis (a1, b1, a2, b2).
        values: The command's columns under their primary names, such as q (or p), r, t, k, d, a,
            b, x and y. Of a and b, a missing one is 0. Any other keyword is refused.
    """
    found: dict[str, Any]
    if isinstance(row, Claim) and row.error is not None:
        found = dict.fromkeys(each.name for each in fields(Verdict))
        found.update(valid=False, reason=str(row.error), cause=row.error.cause, notes=())
    else:
        options = claim(row, values) | switches(composite=composite, glv=glv)
        [found] = rows("verify", options, threads, progress)
    if isinstance(row, Claim):
        unchecked = ", ".join(filter(None, [*row.unchecked, found["unchecked"]]))
        found.update(notes=row.notes + found["notes"], unchecked=unchecked or None)
    found["name"] = name_of(row, name)
    return Verdict(**found)


@dataclass(frozen=True, repr=False)
class Finding(Row):
    """What `audit` knows of the cofactor of "G1", "G2" or "GT", or of the order of the "twist".

    `factors` has pairs of a prime and its exponent. `secure` is None where that is unknown, and for
    the twist.
    """

    name: Optional[str]
    group: str
    cofactor: int
    factors: tuple[tuple[int, int], ...]
    unfactored: Optional[int]
    small_bits: int
    secure: Optional[bool]
    rho_bits: Optional[int]


def audit(
    row: Union[Triple, Pairing, Claim, None] = None,
    /,
    *,
    name: Optional[str] = None,
    composite: bool = False,
    effort: Optional[Integer] = None,
    threads: Optional[Integer] = None,
    progress: Progress = None,
    **values: Any,
) -> list[Finding]:
    """Factors the cofactors of a curve, to say whether its subgroups and its twist are safe.

    It takes the arguments of `verify`, and raises `Error` if the claim fails. The default `effort`
    of 1 finds nearly every factor of 15 digits, and n allows n times that work.
    """
    options = claim(row, values) | switches(composite=composite) | given(integer, effort=effort)
    found = rows("audit", options, threads, progress)
    warn_of_unchecked(row)
    return [Finding(name=name_of(row, name), **each) for each in found]
