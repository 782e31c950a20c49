"""Bracketed solving. A failure is reported, and never returned as a number."""

from collections.abc import Callable

from hydrogeo.errors import InputError

GRAVITY = 9.80665
_MOST_DOUBLINGS = 40


class UnsolvedError(InputError):
    """No value meets the equation, or the search for one did not converge."""


def root(excess: Callable[[float], float], low: float, high: float, what: str) -> float:
    """Where a rising function passes zero. The bracket is widened upward if it must be.

    >>> round(root(lambda x: x * x - 49, 0, 1, "x"), 6)
    7.0
    """
    from scipy.optimize import brentq  # slow to import

    for _ in range(_MOST_DOUBLINGS):
        if excess(high) >= 0:
            break
        low, high = high, high + 2 * (high - low)
    try:
        return float(brentq(excess, low, high, xtol=1e-9 * (high - low), maxiter=200))
    except (ValueError, RuntimeError):
        raise UnsolvedError(f"The search for {what} did not converge.") from None


def velocity_head_m(velocity_ms: float) -> float:
    return velocity_ms**2 / (2 * GRAVITY)
