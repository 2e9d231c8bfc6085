"""The rows that the functions return. Each field is a column of the command, in lower case.

A field is None where the command leaves its cell empty. A prediction past the range of a float is
0.0 or inf.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields

from ._arguments import switches, text
from ._calls import Progress, rows
from ._claims import claim


@dataclass(frozen=True)
class _Cell:
    k: int
    d: int
    rho: float
    r_min: int
    r_max: int


@dataclass(frozen=True)
class Count(_Cell):
    """The exact counts of one (k, d, rho), beside the paper's predictions of them.

    n1 counts all the triples, n2 those with q = 1 mod 4 and n3 those with q = 1 mod 12. i, i_n2
    and i_n3 predict them, and ratio is n1/i.
    """

    n1: int
    n2: int
    n3: int
    i: float | None
    i_n2: float | None
    i_n3: float | None
    ratio: float | None
    note: str | None


@dataclass(frozen=True)
class Estimate(_Cell):
    """The predictions for one (k, d, rho) that need no enumeration.

    w, h and l are the number of units, the class number and L(1, chi) of the field Q(sqrt(-d)).
    c_f1, c_g and i_bh are there only if `bateman_horn` was given.
    """

    e: int
    w: int
    h: int
    l: float
    i: float | None
    i_n2: float | None
    i_n3: float | None
    i_li: float | None
    asymptotic: float | None
    note: str | None
    c_f1: float | None
    c_g: float | None
    i_bh: float | None
    b: float | None


@dataclass(frozen=True)
class Fit(_Cell):
    """The counts of one (k, d, rho), with the predictions i, e, c and b of n1 and their scores."""

    n1: int
    i: float | None
    e: float | None
    z_i: float | None
    z_e: float | None
    n2: int
    z_n2: float | None
    n3: int
    z_n3: float | None
    bn: int | None
    note: str | None
    c: float | None
    z_c: float | None
    family: int | None
    z_family: float | None
    b: float | None
    z_b: float | None
    p: float | None = None


@dataclass(frozen=True)
class Summary:
    """One predictor against all the cells to which it applies, for r up to r_max.

    The totals are those of the largest rho. p is the tail of the most extreme cell, corrected for
    the number of cells.
    """

    predictor: str
    cells: int
    observed: int
    predicted: float
    ratio: float | None
    z: float | None
    chi2_per_cell: float | None
    r_max: int
    worst_k: int | None = None
    worst_d: int | None = None
    worst_rho: float | None = None
    p: float | None = None
    note: str | None = None


@dataclass(frozen=True, repr=False)
class Triple:
    """A curve over F_q with q + 1 - t = cofactor * r points, where 4q = t**2 + d * u**2.

    With `curve=True`, the curve is y**2 = x**3 + a*x + b, and (x, y) has order r. p1 and p2 are the
    secret factors of a composite r. `repr` hides them, and the seed that would draw them again,
    but a pickle or a DataFrame holds both.
    """

    k: int
    d: int
    r: int
    t: int
    u: int
    q: int
    cofactor: int
    rho: float
    a: int | None = None
    b: int | None = None
    x: int | None = None
    y: int | None = None
    p1: int | None = None
    p2: int | None = None
    ate_loop: int | None = None
    seed: int | None = None

    def __repr__(self) -> str:
        secrets = () if self.p1 is None else ("p1", "p2", "seed")
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        shown = (
            f"{name}={'<secret>' if name in secrets else _shown(value)}"
            for name, value in values
            if value is not None
        )
        return f"Triple({', '.join(shown)})"


def _shown(value: object) -> str:
    try:
        return repr(value)
    except ValueError:
        # Python refuses to print an int of thousands of decimal digits.
        return format(value, "#x")


@dataclass(frozen=True)
class Verdict:
    """What `verify` found. It is true in a condition just if the claim is valid.

    `reason` says why the claim fails, `cause` names that reason, and `keyword` is the value at
    fault. `security` is an estimate in bits, and no guarantee. For a special q, `form` names its
    family and `seed` is the family's parameter.
    """

    valid: bool
    k: int | None
    d: int | None
    rho: float | None
    pairing_friendly_curve: bool | None
    pairing_friendly_field: bool | None
    reason: str | None
    notes: tuple[str, ...]
    r: int | None
    t: int | None
    u: int | None
    name: str | None
    r_bits: int | None
    q_bits: int
    security: int | None
    security_if_special: int | None
    special: bool | None
    form: str | None
    seed: int | None
    cause: str | None = None
    keyword: str | None = None

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True)
class Pairing:
    """A curve with its tower of fields, its twist, G2 and the pairing of the two generators.

    An element of a field is the tuple of its coefficients, from the constant up.
    """

    name: str | None
    k: int
    d: int | None
    r: int
    t: int
    q: int
    a: int
    b: int
    x: int
    y: int
    cofactor: int
    modulus: tuple[int, ...]
    xi: tuple[int, ...]
    twist_degree: int
    twist_type: str
    a2: tuple[int, ...]
    b2: tuple[int, ...]
    x2: tuple[int, ...]
    y2: tuple[int, ...]
    cofactor2: int = field(repr=False)
    pairing: tuple[int, ...]
    ate_loop: int | None
    ate: tuple[int, ...] | None
    security: int | None
    notes: tuple[str, ...]

    def export(self, format: str, *, hex: bool = False, progress: Progress = None) -> str:
        """Returns the pairing as a file for "gp", "sage", "pbc" or "arkworks".

        With `hex`, a script has hexadecimal numbers. The pairing is checked again first.
        """
        options = claim(self, {}) | {"format": text("format", format)}
        options |= switches(hex=hex, composite=True, with_ate=self.ate is not None)
        options |= {} if self.name is None else {"name": self.name}
        return str(rows("export", options, None, progress)[0]["text"])
