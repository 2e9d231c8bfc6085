"""Waiting for a call of the library, which runs on threads of its own."""

from __future__ import annotations

import logging
import os
import time
import warnings
from collections.abc import Generator
from typing import Any, Callable, Optional

from . import _native
from ._arguments import Integer, given, integer
from ._errors import CurveWarning, Error

Progress = Optional[Callable[[float], object]]
"""A callback for the share of the work that is done. An exception from it ends the call."""

_PROGRESS_SECONDS = 0.05
_FORKED = "this iterator's threads did not survive fork(); make a new iterator in this process"
_LOG = logging.getLogger("cpinch")


def events(
    function: str,
    options: dict[str, str],
    threads: Integer | None,
    progress: Progress,
    stacklevel: int,
) -> Generator[dict[str, Any] | None, None, None]:
    """Yields the fields of each row, and None when a lazy call has accepted its arguments.

    Closing the generator stops the threads. A warning is blamed on the frame `stacklevel` up.
    """
    if progress is not None and not callable(progress):
        raise Error("progress: give a function that takes a float", keyword="progress")
    task = _native.start(function, options | given(integer, threads=threads))
    due, process = 0.0, os.getpid()
    try:
        while True:
            if progress is not None and time.monotonic() >= due:
                progress(task.share())
                due = time.monotonic() + _PROGRESS_SECONDS
            for name, content in task.poll():
                if name in ("row", "accepted"):
                    yield content
                    if os.getpid() != process:
                        raise Error(_FORKED, cause="Conflict")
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
    function: str, options: dict[str, str], threads: Integer | None, progress: Progress
) -> list[dict[str, Any]]:
    """Runs a call to its end, and returns the fields of its rows."""
    running = events(function, options, threads, progress, stacklevel=4)
    try:
        return list(filter(None, running))
    finally:
        running.close()
