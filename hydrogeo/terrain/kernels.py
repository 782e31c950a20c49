"""How the loops over cells are compiled and shared among threads."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Heights = NDArray[np.float32]
Codes = NDArray[np.uint8]
Counts = NDArray[np.int32]
Cells = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Labels = NDArray[Any]
Array = NDArray[Any]

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
R = TypeVar("R")

_BAND_CELLS = 1 << 18
_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
THREADS = min(_cores or 1, 8)


def kernel(function: F) -> F:
    """Compile on first use and keep the result on disk.

    Kernels release the GIL and run on plain threads: numba's own parallel loops compile far more
    slowly, and its default pool aborts when two threads enter it.
    """
    return cast(F, numba.njit(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """A step of a kernel. Calling it with arrays would cost more than the step itself."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def in_threads(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """Do the work for each item; the results keep the items' order."""
    items = list(items)
    if len(items) < 2:
        return [work(item) for item in items]
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(work, items))


def threads_for(cells: int) -> int:
    """A small grid is done before a thread could start."""
    return THREADS if cells > _BAND_CELLS else 1


def bands(shape: tuple[int, ...], count: int | None = None) -> list[tuple[int, int]]:
    """Ranges of rows that cover a grid inside its rim: `count` of them, or each cache-sized."""
    rows, cols = shape
    height = -(-rows // count) if count else max(_BAND_CELLS // cols, 1)
    return [(top, min(top + height, rows - 1)) for top in range(1, rows - 1, height)]
