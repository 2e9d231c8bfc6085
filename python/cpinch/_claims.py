"""The keywords of `verify` and `pairing`."""

from __future__ import annotations

from typing import Any

from ._arguments import given, integer, integers, text
from ._errors import Error

_INTEGERS = "q r t h n k d a b x y p1 p2 j ate_loop twist_degree cofactor2".split()
_ELEMENTS = ["modulus", "xi", "a2", "b2", "x2", "y2", "pairing", "ate"]
_KEYWORDS = [*_INTEGERS, *_ELEMENTS, "twist_type"]
_SYNONYMS = {"p": "q", "cofactor": "h", "order": "n", "D": "d"}


def claim(row: object, keywords: dict[str, Any]) -> dict[str, str]:
    """Returns the values of a row, if there is one, overridden by those of the keywords."""
    values: dict[str, Any] = {}
    for name, value in keywords.items():
        keyword = _SYNONYMS.get(name, name)
        if keyword not in _KEYWORDS:
            known = ", ".join(_KEYWORDS)
            raise Error(f"{name} would go unchecked; give only {known}", "Conflict", name)
        if value is not None and values.setdefault(keyword, value) is not value:
            raise Error(f"{keyword} is given under two names; give it once", "Conflict", name)
    if row is not None and not hasattr(row, "q"):
        raise Error("the first argument is no Triple or Pairing; give keywords, as in q=103")
    for name in [*_KEYWORDS, "cofactor"]:
        keyword = _SYNONYMS.get(name, name)
        if keyword not in values and getattr(row, name, None) is not None:
            values[keyword] = getattr(row, name)

    for needed, beside in [("q", None), ("x", "y"), ("y", "x"), ("p1", "p2"), ("p2", "p1")]:
        if needed not in values and (beside is None or beside in values):
            raise Error(f"{needed} is missing; give it", "Missing", needed)
    if "a" in values or "b" in values:
        values = {"a": 0, "b": 0} | values
    return (
        given(integer, **{name: values.get(name) for name in _INTEGERS})
        | given(integers, **{name: values.get(name) for name in _ELEMENTS})
        | given(text, twist_type=values.get("twist_type"))
    )
