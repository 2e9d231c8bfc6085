"""The rows that the functions return. Each field is a column of the command, in lower case.

A field is None where the command leaves its cell empty. A prediction past the range of a float is
0.0 or inf.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Literal, Optional, Union

from ._arguments import given, switches, text
from ._calls import Progress, rows
from ._claims import claim


def _shown(value: object) -> str:
    try:
        return repr(value)
    except ValueError:
        # Python refuses to print an int of thousands of decimal digits.
        if isinstance(value, tuple):
            return f"({''.join(_shown(item) + ', ' for item in value)})"
        return format(value, "#x")


@dataclass(frozen=True, repr=False)
class Row:
    def __repr__(self) -> str:
        names = (each.name for each in fields(self) if each.repr)
        shown = (f"{name}={_shown(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class _Cell(Row):
    k: int
    d: Union[int, Literal["all"]]
    rho: Optional[float]
    r_min: int
    r_max: int


@dataclass(frozen=True, repr=False)
class Count(_Cell):
    """The exact counts of one (k, d, rho), beside the paper's predictions of them.

    n1 counts all the triples, n2 those with q = 1 mod 4 and n3 those with q = 1 mod 12. i, i_n2
    and i_n3 predict them, and ratio is n1/i.
    """

    n1: int
    n2: int
    n3: int
    i: Optional[float]
    i_n2: Optional[float]
    i_n3: Optional[float]
    ratio: Optional[float]
    note: Optional[str]
    d_max: Optional[int] = None
    cofactor_max: Optional[int] = None


@dataclass(frozen=True, repr=False)
class Estimate(_Cell):
    """The predictions for one (k, d, rho) that need no enumeration.

    w, h and l are the number of units, the class number and L(1, chi) of the field Q(sqrt(-d)).
    c_f1, c_g and i_bh are there only if `bateman_horn` was given.
    """

    e: Optional[int]
    w: Optional[int]
    h: Optional[int]
    l: Optional[float]
    i: Optional[float]
    i_n2: Optional[float]
    i_n3: Optional[float]
    i_li: Optional[float]
    asymptotic: Optional[float]
    note: Optional[str]
    c_f1: Optional[float]
    c_g: Optional[float]
    i_bh: Optional[float]
    b: Optional[float]
    a: Optional[float] = None
    d_max: Optional[int] = None
    cofactor_max: Optional[int] = None


@dataclass(frozen=True, repr=False)
class Fit(_Cell):
    """The counts of one (k, d, rho), with the predictions i, e, c, b, a of n1 and their scores."""

    n1: int
    i: Optional[float]
    e: Optional[float]
    z_i: Optional[float]
    z_e: Optional[float]
    n2: int
    z_n2: Optional[float]
    n3: int
    z_n3: Optional[float]
    bn: Optional[int]
    note: Optional[str]
    c: Optional[float]
    z_c: Optional[float]
    family: Optional[int]
    z_family: Optional[float]
    b: Optional[float]
    z_b: Optional[float]
    p: Optional[float] = None
    a: Optional[float] = None
    z_a: Optional[float] = None
    d_max: Optional[int] = None
    cofactor_max: Optional[int] = None


@dataclass(frozen=True, repr=False)
class Summary(Row):
    """One predictor against all the cells to which it applies, for r up to r_max.

    The totals are those of the largest rho. p is the tail of the most extreme cell, corrected for
    the number of cells.
    """

    predictor: str
    cells: int
    observed: int
    predicted: float
    ratio: Optional[float]
    z: Optional[float]
    chi2_per_cell: Optional[float]
    r_max: int
    worst_k: Optional[int] = None
    worst_d: Union[int, Literal["all"], None] = None
    worst_rho: Optional[float] = None
    p: Optional[float] = None
    note: Optional[str] = None


@dataclass(frozen=True, repr=False)
class Triple(Row):
    """A curve over F_q with q + 1 - t = cofactor * r points, where 4q = t**2 + d * u**2.

    With `curve=True`, the curve is y**2 = x**3 + a*x + b, and (x, y) has order r. p1 and p2 are the
    secret factors of a composite r. `repr` hides them, and the seed that would draw them again,
    but a pickle or a DataFrame holds both. In a list with `family=True`, `seed` is the family's.
    """

    k: int
    d: int
    r: int
    t: int
    u: int
    q: int
    cofactor: int
    rho: float
    a: Optional[int] = None
    b: Optional[int] = None
    x: Optional[int] = None
    y: Optional[int] = None
    p1: Optional[int] = None
    p2: Optional[int] = None
    ate_loop: Optional[int] = None
    seed: Optional[int] = None
    family: Optional[str] = None

    def __repr__(self) -> str:
        secrets = () if self.p1 is None else ("p1", "p2", "seed")
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        shown = (
            f"{name}={'<secret>' if name in secrets else _shown(value)}"
            for name, value in values
            if value is not None
        )
        return f"Triple({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class Pairing(Row):
    """A curve with its tower of fields, its twist, G2 and the pairing of the two generators.

    An element of a field is the tuple of its coefficients, from the constant up.
    """

    name: Optional[str]
    k: int
    d: Optional[int]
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
    ate_loop: Optional[int]
    ate: Optional[tuple[int, ...]]
    security: Optional[int]
    notes: tuple[str, ...]

    def export(self, format: str, *, hex: bool = False, progress: Progress = None) -> str:
        """Returns the pairing as a file for "gp", "sage", "pbc" or "arkworks".

        With `hex`, a script has hexadecimal numbers. The pairing is checked again first.
        """
        options = claim(self, {}) | {"format": text("format", format)}
        options |= switches(hex=hex, composite=True, with_ate=self.ate is not None)
        options |= {} if self.name is None else {"name": self.name}
        return str(rows("export", options, None, progress)[0]["text"])

    def crate(
        self, name: str, *, scalar_field: Optional[str] = None, progress: Progress = None
    ) -> dict[str, str]:
        """Returns the text of each file of a tuned Cargo package for arkworks, by relative path.

        `scalar_field` is a type of another crate to use as Fr, such as "ark_bls12_377::Fq".
        """
        options = claim(self, {}) | given(
            text, crate=name, scalar_field=scalar_field, name=self.name
        )
        return {row["path"]: row["text"] for row in rows("crate", options, None, progress)}
