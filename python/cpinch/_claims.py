"""The claims that `verify`, `audit` and `pairing` take: from keywords, a row or a file."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, field
from typing import IO, Any, Optional, Union

from . import _native
from ._arguments import integer, integers, switches, text
from ._calls import rows
from ._errors import CurveWarning, Error

_KINDS = {keyword: kind for keyword, kind, _ in _native.keywords()}
_KEYWORDS = {
    name: keyword for keyword, _, names in _native.keywords() for name in [keyword, *names]
}
_MOST_BYTES = 2**28


@dataclass(frozen=True)
class Claim:
    """One curve of a file, to be passed to `verify`, `audit` or `pairing`.

    `values` holds its numbers under the keywords of `verify`, and each is an attribute too.
    `unchecked` names the other values of the file, and `notes` says what was assumed. If the values
    make no claim, `error` says why. `lenient` says that u and rho may mean something else, and
    `quadratic_twist` that the tower is one of PBC's.
    """

    row: int
    name: Optional[str]
    notes: tuple[str, ...]
    unchecked: tuple[str, ...]
    values: dict[str, Any] = field(default_factory=dict, repr=False)
    error: Optional[Error] = None
    lenient: bool = field(default=False, repr=False)
    quadratic_twist: bool = field(default=False, repr=False)

    def __getattr__(self, name: str) -> Any:
        if name not in _KINDS:
            raise AttributeError(name)
        return self.values.get(name)


def read(source: Union[str, bytes, os.PathLike[str], IO[str], IO[bytes]], /) -> list[Claim]:
    """Reads the curves of a table, JSON, a script or a PBC file, as the command does.

    >>> [curve] = read("prime = 103; r = 97; c = 4")
    >>> curve.q, curve.unchecked
    (103, ('c',))

    Args:
        source: The contents as text or bytes, an open file, or a path. A string is taken as a path
            if it names a file.
    """
    if isinstance(source, os.PathLike) or (isinstance(source, str) and os.path.isfile(source)):
        with open(source, "rb") as file:
            source = file.read(_MOST_BYTES + 1)
    contents = source.read() if hasattr(source, "read") else source
    decoded = _native.decode(contents) if isinstance(contents, bytes) else {"text": contents}
    if "text" not in decoded:
        raise Error(**decoded)
    try:
        found = rows("read", {"text": text("source", decoded["text"])}, None, None)
    except Error as error:
        if isinstance(source, str) and len(source.split()) == 1 and "=" not in source:
            raise Error(f"{source[:200]!r} is no file, and holds no curve; check it") from error
        raise
    if decoded.get("may_garble") and not all((row["name"] or "").isascii() for row in found):
        warnings.warn("the file is not UTF-8, so its names may be garbled", CurveWarning, 2)
    for row in found:
        row["error"] = row.get("error") and Error(**row["error"])
    return [Claim(**row) for row in found]


def _text(keyword: str, value: Any) -> str:
    kind = _KINDS[keyword]
    if kind == "List":
        return f"[{integers(keyword, value)}]"
    if kind == "Decimal":
        return str(value)
    return (integer if kind == "Integer" else text)(keyword, value)


def claim(row: object, keywords: dict[str, Any]) -> dict[str, str]:
    """Returns the values of a row, if there is one, overridden by those of the keywords."""
    values: dict[str, Any] = {}
    for name, value in keywords.items():
        if name not in _KEYWORDS:
            known = ", ".join(_KINDS)
            raise Error(f"{name} would go unchecked; give only {known}", "Conflict", name)
        keyword = _KEYWORDS[name]
        if value is not None and values.setdefault(keyword, value) is not value:
            raise Error(f"{keyword} is given under two names; give it once", "Conflict", name)
    options = {}
    if isinstance(row, Claim):
        if row.error is not None:
            raise row.error
        options = switches(lenient=row.lenient, quadratic_twist=row.quadratic_twist)
    elif row is not None and not hasattr(row, "q"):
        raise Error("the first argument is no Triple, Pairing or Claim; give keywords, as in q=103")
    for name in [*_KINDS, "cofactor"]:
        if getattr(row, name, None) is not None:
            values.setdefault(_KEYWORDS[name], getattr(row, name))

    for needed, beside in [("q", None), ("x", "y"), ("y", "x"), ("p1", "p2"), ("p2", "p1")]:
        if needed not in values and (beside is None or beside in values):
            raise Error(f"{needed} is missing; give it", "Missing", needed)
    return options | {keyword: _text(keyword, value) for keyword, value in values.items()}


def name_of(row: object, name: Optional[str]) -> Optional[str]:
    """Returns the name that was given, or else that of a claim."""
    if name is None:
        return row.name if isinstance(row, Claim) else None
    return text("name", name)


def warn_of_unchecked(row: object) -> None:
    if isinstance(row, Claim) and row.unchecked:
        names = ", ".join(row.unchecked)
        warnings.warn(f"these values were not checked, and may be wrong: {names}", CurveWarning, 3)
