"""Checking a curve."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, Optional, Union

from ._arguments import Integer, switches
from ._calls import Progress, rows
from ._claims import Claim, claim, name_of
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

    def __bool__(self) -> bool:
        return self.valid


def verify(
    row: Optional[Union[Triple, Pairing, Claim]] = None,
    /,
    *,
    name: Optional[str] = None,
    composite: bool = False,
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
        values: The command's columns under their primary names, such as q (or p), r, t, k, d, a,
            b, x and y. Of a and b, a missing one is 0. Any other keyword is refused.
    """
    found: dict[str, Any]
    if isinstance(row, Claim) and row.error is not None:
        found = dict.fromkeys(each.name for each in fields(Verdict))
        found.update(valid=False, reason=str(row.error), cause=row.error.cause, notes=())
    else:
        options = claim(row, values) | switches(composite=composite)
        [found] = rows("verify", options, threads, progress)
    if isinstance(row, Claim):
        unchecked = ", ".join(filter(None, [*row.unchecked, found["unchecked"]]))
        found.update(notes=row.notes + found["notes"], unchecked=unchecked or None)
    found["name"] = name_of(row, name)
    return Verdict(**found)
