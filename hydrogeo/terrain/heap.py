"""Gives memory that has been freed back to the system."""

import ctypes
import sys

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def release_freed() -> None:
    """The GNU C library keeps what a thread has freed for that thread, so later steps add to it."""
    if _trim:
        _trim(ctypes.c_size_t(0))
