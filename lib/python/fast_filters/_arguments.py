"""Checks of the arguments that all the functions share."""

from __future__ import annotations

import math
import operator
import os
from functools import lru_cache
from typing import Any, Callable, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._native import Array

EXACT = math.inf

_Result = TypeVar("_Result")


def memoized(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """For the reading of arguments, which takes longer than filtering a small array."""
    cached = lru_cache(maxsize=64, typed=True)(function)

    def call(*arguments: Any) -> _Result:
        try:
            return cached(*arguments)
        except TypeError:
            pass  # a list cannot be a key
        return function(*arguments)

    return call


def numbers(value: ArrayLike, name: str) -> Array:
    """The argument as an array of booleans, integers, floats or complex numbers."""
    array = np.asarray(value)
    if array.dtype.char not in "?bBhHiIlLqQefdFD":
        raise NotImplementedError(f"{name}: the dtype {array.dtype} is not served")
    return array


def floor_of(min_snr: float | None) -> float:
    if min_snr is None:
        return EXACT
    if math.isnan(min_snr):
        raise ValueError("min_snr is not a number")
    return float(min_snr)


def threads_of(workers: int | None) -> int:
    """As in scipy.fft: None is one thread, -1 is all cores, -2 all but one."""
    if workers is None:
        return 1
    count = operator.index(workers)
    cores = os.cpu_count() or 1
    if count == 0 or count < -cores:
        raise ValueError(f"workers must be positive, or from -1 to {-cores}, but is {count}")
    return min(count, 256) if count > 0 else cores + 1 + count


def axis_of(axis: int, ndim: int, name: str = "axis") -> int:
    if not -ndim <= operator.index(axis) < ndim:
        error = getattr(np, "exceptions", np).AxisError  # NumPy 1.25 moved it
        raise error(axis, ndim, name)
    return int(axis) % ndim


def axes_of(axes: ArrayLike | None, ndim: int) -> tuple[int, ...]:
    """Distinct axes, counted from 0, in the order given."""
    if axes is None:
        return tuple(range(ndim))
    listed = np.atleast_1d(axes)
    if listed.ndim > 1 or (listed.size and listed.dtype.kind not in "iu"):
        raise ValueError("axes must be an integer, a sequence of integers or None")
    found = tuple(axis_of(axis, ndim, "axes") for axis in listed.tolist())
    if len(set(found)) < len(found):
        raise ValueError("axes must be unique")
    return found
