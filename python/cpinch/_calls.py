"""Waiting for a call of the library, which runs on threads of its own."""

from __future__ import annotations

import logging
import time
import warnings
from collections.abc import Generator
from typing import Any, Callable, Optional

from . import _native
from ._arguments import Integer, given, integer
from ._errors import CurveWarning, Error

Progress = Optional[Callable[[float], object]]
"""A callback for the share of the work that is done. An exception from it ends the call."""

Columns = dict[str, list[Any]]

_PROGRESS_SECONDS = 0.05
_LOG = logging.getLogger("cpinch")


def events(
    function: str,
    options: dict[str, str],
    threads: Optional[Integer],
    progress: Progress,
    stacklevel: int,
) -> Generator[Columns, None, None]:
    """Yields the rows in batches. A lazy call yields an empty one once it accepts its arguments.

    Closing the generator stops the threads. A warning is blamed on the frame `stacklevel` up.
    """
    if progress is not None and not callable(progress):
        raise Error("progress: give a function that takes a float", keyword="progress")
    task = _native.start(function, options | given(integer, threads=threads))
    due = 0.0
    try:
        while True:
            if progress is not None and time.monotonic() >= due:
                progress(task.share())
                due = time.monotonic() + _PROGRESS_SECONDS
            for name, content in task.poll():
                if name in ("rows", "accepted"):
                    yield content or {}
                elif name == "remark":
                    _LOG.info("%s", content)
                elif name == "warning":
                    warnings.warn(content, CurveWarning, stacklevel=stacklevel)
                elif name == "error":
                    raise Error(**content)
                elif name == "end":
                    if progress is not None:
                        progress(1.0)
                    return
                else:
                    raise RuntimeError("cpinch has a bug; please report the text on stderr")
    finally:
        task.close()


def rows(
    function: str, options: dict[str, str], threads: Optional[Integer], progress: Progress
) -> list[dict[str, Any]]:
    """Runs a call to its end, and returns the fields of its rows."""
    running = events(function, options, threads, progress, stacklevel=4)
    try:
        # Before Python 3.12 a comprehension has a frame, which would shift the stack level.
        found = []
        for batch in running:
            found += [dict(zip(batch, row)) for row in zip(*batch.values())]
        return found
    finally:
        running.close()
