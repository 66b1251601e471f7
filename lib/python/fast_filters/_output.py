"""The `output` argument of scipy.ndimage, and the way from floats to integers."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from ._native import Array, truncate


def dtype_of(output: Any, x: Array, is_complex: bool) -> np.dtype[Any]:
    """The result's dtype. Faults raise what they raise in SciPy."""
    if output is None:
        dtype = x.dtype if x.dtype.isnative else x.dtype.newbyteorder()
        return np.promote_types(dtype, np.complex64) if is_complex else dtype
    is_array = isinstance(output, np.ndarray)
    if is_array and output.shape != x.shape:
        raise RuntimeError(f"output has the shape {output.shape}, but input has {x.shape}")
    if not is_array and not isinstance(output, (type, np.dtype, str)):
        raise NotImplementedError("output: only a NumPy array or a dtype is served")
    dtype = output.dtype if is_array else np.dtype(output)
    if dtype.kind not in "biufc":
        raise RuntimeError(f"output must have a numeric dtype, but has {dtype}")
    if is_complex and dtype.kind != "c":
        if is_array or isinstance(output, str):
            raise RuntimeError("output must have a complex dtype")
        warnings.warn("promoting specified output dtype to complex", stacklevel=4)
        return np.promote_types(dtype, np.complex64)
    return dtype


def deliver(y: Array, output: Any, dtype: np.dtype[Any]) -> Array:
    if not isinstance(output, np.ndarray):
        return np.asarray(y, dtype, order="C")
    output[...] = y
    return output


def wrapped(y: Array, dtype: np.dtype[Any]) -> Array:
    """Integers that wrap round. SciPy takes a boolean for a byte."""
    return (y.astype(np.uint8) if dtype.kind == "b" else y).astype(dtype)


def _range_of(dtype: np.dtype[Any]) -> tuple[float, float]:
    """Floats that can be converted, and lie as near the type's ends as may be."""
    if dtype.kind == "b":
        return 0, 1
    limits = np.iinfo(dtype)
    return limits.min, limits.max if limits.bits < 64 else np.nextafter(float(limits.max), 0)


def rounded(y: Array, dtype: np.dtype[Any]) -> Array:
    """For approximate results, whose error must not wrap white round to black."""
    with np.errstate(invalid="ignore"):
        y = np.rint(y, dtype=np.float64 if dtype.itemsize > 2 else y.dtype)
        return y.clip(*_range_of(dtype)).astype(dtype)


def truncated(y: Array, error: float, dtype: np.dtype[Any]) -> Array:
    """Drops the fraction, as SciPy does, unless only the rounding error keeps y from a whole."""
    with np.errstate(invalid="ignore", over="ignore"):
        if dtype.itemsize <= 2:
            return truncate(y, min(error, 0.5), dtype.itemsize).astype(dtype, copy=False)
        # Here float32 may round a value past the end of the type.
        low, high = _range_of(dtype)
        y = (y + np.copysign(min(error, 0.5), y, dtype=np.float64)).clip(low or -high, high)
        size = np.abs(y).astype(np.uint64)
        return np.where(y < 0, -size, size).astype(dtype)
