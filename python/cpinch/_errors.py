"""The package's exception and its warning."""

from __future__ import annotations

from typing import Any, Optional


class Error(ValueError):
    """A call was refused. Its message names the cause and how to mend it.

    Attributes:
        cause: The name of the cause, such as "NotSquareFree" or "TooSlow".
        keyword: The keyword at fault, if a single one is.
        limit: The bound that its value has passed, if it has passed one.
        remedy: New values for some keywords that remove the cause, where None means to leave
            the keyword out. It is empty if none are known.
    """

    def __init__(
        self,
        message: str,
        cause: str = "Malformed",
        keyword: Optional[str] = None,
        limit: Any = None,
        remedy: Optional[dict[str, Any]] = None,
    ) -> None:
        super().__init__(message)
        self.cause = cause
        self.keyword = keyword
        self.limit = limit
        self.remedy = remedy or {}


class CurveWarning(UserWarning):
    """A result is right, but has a property that its user should know of, such as a special q."""
