"""The pairing-friendly curve parameters of the Cocks-Pinch method.

A *triple* is a prime r, a trace t and a prime q such that an elliptic curve over F_q has q + 1 - t
points, a subgroup of order r, the embedding degree k and the CM discriminant d.

>>> [row] = count(k=12, d=3, rho=1.8, r=(5, 500_000))
>>> row.n1
1230

Every function releases the GIL and stops on Ctrl-C. Each takes `progress`, which is called about
twenty times a second with the share of the work that is done, and `threads`, which by default is
the number of cores and changes no result. Bad input raises `Error`, which is a `ValueError`.
"""

from ._checking import Finding, Verdict, audit, verify
from ._claims import Claim, read
from ._counting import count, estimate, fit, triples
from ._curves import generate, pairing
from ._errors import CurveWarning, Error
from ._native import __version__
from ._rows import Count, Estimate, Fit, Pairing, Summary, Triple
from ._tables import dataframe

__all__ = [
    "Claim",
    "Count",
    "CurveWarning",
    "Error",
    "Estimate",
    "Finding",
    "Fit",
    "Pairing",
    "Summary",
    "Triple",
    "Verdict",
    "__version__",
    "audit",
    "count",
    "dataframe",
    "estimate",
    "fit",
    "generate",
    "pairing",
    "read",
    "triples",
    "verify",
]
