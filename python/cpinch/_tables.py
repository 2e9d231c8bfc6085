"""Long lists of rows: the lazy iterator over triples, and data frames."""

from __future__ import annotations

import itertools
import os
from collections.abc import Generator, Iterable, Iterator
from dataclasses import fields, is_dataclass
from typing import Any

from ._calls import Columns
from ._errors import Error
from ._rows import Triple

# The columns that are safe as int64.
_SMALL = {"k", "e", "w", "h", "n1", "n2", "n3", "bn", "family", "cells", "observed", "twist_degree"}


class Triples(Generator[Triple, None, None]):
    """The triples of a running search. `dataframe` takes its batches without making rows."""

    def __init__(self, batches: Generator[Columns, None, None]) -> None:
        self._batches, self._process = batches, os.getpid()
        self._rows: Iterator[Triple] = iter(())

    def _check_process(self) -> None:
        if os.getpid() != self._process:
            advice = "this iterator's threads did not survive fork(); make a new one here"
            raise Error(advice, cause="Conflict")

    def send(self, value: None) -> Triple:
        self._check_process()
        while (row := next(self._rows, None)) is None:
            batch = next(self._batches)
            columns = (batch.get(each.name, itertools.repeat(None)) for each in fields(Triple))
            self._rows = map(Triple, *columns)
        return row

    def throw(self, *exception: Any) -> Any:
        self._rows = iter(())
        return self._batches.throw(*exception)

    def batches(self) -> Iterator[Columns]:
        self._check_process()
        return itertools.chain([_columns(self._rows)], self._batches)


def _columns(rows: Iterable[Any]) -> Columns:
    rows = list(rows)
    if len(set(map(type, rows))) > 1 or not all(map(is_dataclass, rows[:1])):
        raise Error("rows: give rows of one kind, as one call of cpinch returns", keyword="rows")
    names = [each.name for row in rows[:1] for each in fields(row)]
    return {name: [getattr(row, name) for row in rows] for name in names}


def dataframe(rows: Iterable[Any]) -> Any:
    """Returns the rows as a `pandas.DataFrame`, without the columns that are empty.

    The numbers of a curve stay Python integers, so that arithmetic on their columns is exact.
    """
    try:
        import pandas  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError as error:
        raise ImportError("cpinch.dataframe needs pandas; run: pip install pandas") from error

    columns: Columns = {}
    length = 0
    for batch in rows.batches() if isinstance(rows, Triples) else [_columns(rows)]:
        for name, values in batch.items():
            column = columns.setdefault(name, [])
            column += [None] * (length - len(column))
            column += values
        length = max(map(len, columns.values()), default=0)

    series = {}
    for name, column in columns.items():
        first = next((value for value in column if value is not None), None)
        if first is not None:
            column += [None] * (length - len(column))
            series[name] = pandas.Series(column, dtype=_dtype(name, first, column))
    return pandas.DataFrame(series, copy=False)


def _dtype(name: str, first: object, column: list[Any]) -> Any:
    if type(first) is int and name in _SMALL and max(filter(None, column), default=0) < 2**63:
        return "Int64" if None in column else "int64"
    return "float64" if type(first) is float else object if type(first) is int else None
