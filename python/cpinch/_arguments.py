"""Python values as text in the library's notation. The library checks every limit."""

from __future__ import annotations

import itertools
import numbers
import operator
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Callable, Optional, SupportsIndex, Union

from ._errors import Error

Integer = Union[SupportsIndex, float, str]
"""Anything with ``__index__``, a whole float below 2**53, or text such as ``"2^255-19"``."""
Integers = Union[Integer, Iterable[Integer]]
"""One integer, any iterable of them, or text such as ``"3..18,24"``."""
Rho = Union[Integer, Fraction, Decimal]
"""A fraction, a float, which is read as the decimal that Python prints for it, or text."""
Rhos = Union[Rho, Iterable[Rho]]
"""One rho, any iterable of them, or text such as ``"1.1..1.55:0.05"``."""
Range = Union[Sequence[Integer], str]
"""The least and the greatest r, text such as ``"5..5e5"``, or a ``range`` with step 1."""

# An endless iterable is refused at this length, which is beyond any list that the library takes.
_MOST_ITEMS = 2_000_000
# Python limits the decimal digits of an int that it prints, so longer ones go in hexadecimal.
_MOST_DECIMAL_BITS = 2000


def _refusal(keyword: str, value: object, advice: str) -> Error:
    shown = repr(value) if isinstance(value, (float, Fraction)) else f"a {type(value).__name__}"
    return Error(f"{keyword}: {shown} cannot be taken here; {advice}", keyword=keyword)


def _digits(n: int) -> str:
    return str(n) if n.bit_length() <= _MOST_DECIMAL_BITS else hex(n)


def text(keyword: str, value: object) -> str:
    if not isinstance(value, str):
        raise _refusal(keyword, value, "give a string")
    return value.encode(errors="replace").decode()


def integer(keyword: str, value: Any) -> str:
    if isinstance(value, str):
        return text(keyword, value)
    try:
        return _digits(operator.index(value))
    except TypeError:
        pass
    if isinstance(value, numbers.Rational) and Fraction(_fraction(value)).denominator == 1:
        return _digits(int(_fraction(value)))
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        approximation = float(value)
        if abs(approximation) < 2**53 and approximation.is_integer() and approximation == value:
            return str(int(approximation))
        raise _refusal(keyword, value, "a float must be whole and below 2**53, so give an int")
    raise _refusal(keyword, value, "give an integer")


def _fraction(value: Any) -> Fraction:
    # Sage's rationals have methods where Python's have attributes.
    parts = (value.numerator, value.denominator)
    numerator, denominator = (operator.index(part() if callable(part) else part) for part in parts)
    return Fraction(numerator, denominator)


def rho(keyword: str, value: Any) -> str:
    if isinstance(value, str):
        return text(keyword, value)
    try:
        if isinstance(value, numbers.Rational):
            exact = _fraction(value)
        elif isinstance(value, (numbers.Real, Decimal)):
            exact = Fraction(str(value))
        else:
            exact = Fraction(operator.index(value))
    except (TypeError, ValueError):
        raise _refusal(keyword, value, 'give a number such as 1.8 or "7/4"') from None
    return f"{_digits(exact.numerator)}/{_digits(exact.denominator)}"


def _items(value: Any) -> Optional[list[Any]]:
    """Returns the items of a collection, or None for a single value."""
    if isinstance(value, (str, bytes, numbers.Number)):
        return None
    try:
        return list(itertools.islice(value, _MOST_ITEMS))
    except TypeError:
        return None


def _several(keyword: str, value: Any, one: Callable[[str, Any], str]) -> str:
    items = _items(value)
    if items is None:
        return one(keyword, value)
    if not 0 < len(items) < _MOST_ITEMS:
        raise Error(f"{keyword}: give from one value to a million", keyword=keyword)
    return ",".join(one(keyword, item) for item in items)


def integers(keyword: str, value: Any) -> str:
    # A run is passed as a range, so that a range of d skips what is not square-free.
    if isinstance(value, range) and value.step == 1 and value and value.start > 0:
        return bounds(keyword, value)
    listed = _several(keyword, value, integer)
    # numpy's arange makes an array, where Python's range keeps its ends.
    if hasattr(value, "__array__") and "," in listed:
        items = listed.split(",")
        first = int(items[0]) if items[0].isdecimal() else 0
        if first > 0 and items == [str(first + i) for i in range(len(items))]:
            return f"{items[0]}..{items[-1]}"
    return listed


def rhos(keyword: str, value: Any) -> str:
    return _several(keyword, value, rho)


def names(keyword: str, value: Any) -> str:
    return _several(keyword, value, text)


def pair(keyword: str, value: Any, advice: str) -> tuple[str, str]:
    items = _items(value)
    if items is None or len(items) != 2:
        raise _refusal(keyword, value, advice)
    return integer(keyword, items[0]), integer(keyword, items[1])


def bounds(keyword: str, value: Any) -> str:
    if isinstance(value, str):
        return text(keyword, value)
    if isinstance(value, range):
        if value.step != 1:
            raise _refusal(keyword, value, "its step must be 1")
        value = (value.start, value.stop - 1)
    return "..".join(pair(keyword, value, "give the least and the greatest, as in (5, 500_000)"))


def shard(keyword: str, value: Any) -> str:
    if isinstance(value, str):
        return text(keyword, value)
    return "/".join(pair(keyword, value, "give the part and the number of parts, as in (3, 16)"))


def given(convert: Callable[[str, Any], str], **values: object) -> dict[str, str]:
    """Converts the values that are not None."""
    return {key: convert(key, value) for key, value in values.items() if value is not None}


def switches(**values: object) -> dict[str, str]:
    """Keeps the switches that are on."""
    return {key: "" for key, value in values.items() if value}


def job(
    k: Integers,
    d: Integers,
    rho: Optional[Rhos],
    r: Range,
    max_d: Optional[Integers],
    max_cofactor: Optional[Integer],
) -> dict[str, str]:
    options = {"k": integers("k", k), "d": integers("d", d), "r": bounds("r", r)}
    options |= given(rhos, rho=rho) | given(integer, max_cofactor=max_cofactor)
    return options | ({} if max_d is None else {"max_d": _several("max_d", max_d, integer)})
