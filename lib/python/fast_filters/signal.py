"""Stand-ins for the convolutions of scipy.signal.

They take SciPy's arguments and give its shapes and dtypes, but arithmetic is float32, whatever the
dtype. The smaller input is the filter, and its plan is remembered. Each function also takes:

min_snr
    The least signal-to-noise ratio in dB, on white noise. A lower one is faster, above all for a
    smooth filter. None is exact, to float32 rounding.
workers
    The number of threads. None is one, and -1 is one for each core.

In an exact call, a NaN or an infinity spoils only the outputs whose sums hold it.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _floats, _integers
from ._arguments import axes_of, floor_of, memoized, numbers, threads_of
from ._floats import Manner
from ._kernel import kernel_of
from ._native import Array
from ._window import Window, fast_lengths, shifted

__all__ = ["convolve", "correlate", "fftconvolve", "oaconvolve"]


def fftconvolve(in1: ArrayLike, in2: ArrayLike, mode: str = "full", axes: ArrayLike | None = None,
                *, min_snr: float | None = None, workers: int | None = None) -> Array:
    """Convolves two arrays along `axes`, like scipy.signal.fftconvolve. Arithmetic is float32.

    `mode` is "full", "same" (the shape of in1) or "valid". Other axes are broadcast. The planner
    chooses the method, which need not be an FFT. The module describes `min_snr` and `workers`.

    >>> fftconvolve([[1, 2, 3], [4, 5, 6]], [[0.5, 0.5]], mode="valid", axes=1).round(3).tolist()
    [[1.5, 2.5], [4.5, 5.5]]
    """
    floor, manner = floor_of(min_snr), Manner(threads_of(workers))
    a, b = _pair(in1, in2)
    if a.ndim == 0:
        return a * b
    if a.size == 0 or b.size == 0:
        return np.array([])
    layout = _layout_of(a.shape, b.shape, _checked(mode), axes)
    if not layout.window.axes:
        return a * b[layout.part_of_in2]
    return _convolve(a, b, layout, _transform_dtype(a.dtype, b.dtype), floor, manner)


def oaconvolve(in1: ArrayLike, in2: ArrayLike, mode: str = "full", axes: ArrayLike | None = None,
               *, min_snr: float | None = None, workers: int | None = None) -> Array:
    """Like scipy.signal.oaconvolve, and the same as `fftconvolve` here. Arithmetic is float32.

    >>> noise = np.random.default_rng(0).standard_normal(100_000)
    >>> exact = oaconvolve(noise, np.hanning(801), mode="same")
    >>> fast = oaconvolve(noise, np.hanning(801), mode="same", min_snr=60)
    >>> bool(np.std(fast - exact) < 0.002 * np.std(exact))
    True
    """
    return fftconvolve(in1, in2, mode, axes, min_snr=min_snr, workers=workers)


def convolve(in1: ArrayLike, in2: ArrayLike, mode: str = "full", method: str = "auto", *,
             min_snr: float | None = None, workers: int | None = None) -> Array:
    """Convolves two arrays, like scipy.signal.convolve. Arithmetic is float32.

    A result of integers or booleans is exact, though, whatever `min_snr`; one that is too large for
    its dtype wraps round, as in SciPy. The planner chooses the method, and `method="direct"` only
    adds that an output which reads nothing but zeros is exactly 0.

    >>> convolve([10 ** 15, 1], [3, 1]).tolist()
    [3000000000000000, 1000000000000003, 1]
    """
    if method not in ("auto", "direct", "fft"):
        raise ValueError(f"method must be 'auto', 'direct' or 'fft', but is {method!r}")
    floor, manner = floor_of(min_snr), Manner(threads_of(workers), keeps_zeros=method == "direct")
    a, b = _pair(in1, in2)
    if a.ndim == 0:
        return a * b
    if a.size == 0 or b.size == 0:
        raise ValueError("in1 and in2 cannot be empty")
    if _checked(mode) == "valid":
        _check_one_is_larger(a.shape, b.shape)
    layout = _layout_of(a.shape, b.shape, mode, None)
    if not layout.window.axes:
        return a * b[layout.part_of_in2]
    return _convolve(a, b, layout, np.promote_types(a.dtype, b.dtype), floor, manner)


def correlate(in1: ArrayLike, in2: ArrayLike, mode: str = "full", method: str = "auto", *,
              min_snr: float | None = None, workers: int | None = None) -> Array:
    """Like scipy.signal.correlate: `convolve` with in2 reversed and conjugated, in float32.

    >>> correlate([1, 2, 3], [1, 0], mode="valid").tolist()
    [1, 2]
    """
    b = np.flip(numbers(in2, "in2"))
    return convolve(in1, b.conj() if b.dtype.kind == "c" else b, mode, method, min_snr=min_snr,
                    workers=workers)


def _pair(in1: ArrayLike, in2: ArrayLike) -> tuple[Array, Array]:
    a, b = numbers(in1, "in1"), numbers(in2, "in2")
    if a.ndim != b.ndim:
        raise ValueError(f"in1 and in2 must have the same dimensionality: {a.ndim} and {b.ndim}")
    return a, b


def _checked(mode: str) -> str:
    if mode not in ("full", "same", "valid"):
        raise ValueError(f"mode must be 'full', 'same' or 'valid', but is {mode!r}")
    return mode


def _check_one_is_larger(first: tuple[int, ...], second: tuple[int, ...]) -> None:
    pairs = list(zip(first, second))
    if any(m < n for m, n in pairs) and any(m > n for m, n in pairs):
        raise ValueError("for mode 'valid', one input must be at least as large as the other in "
                         "every dimension")


@lru_cache(maxsize=None)
def _transform_dtype(*dtypes: np.dtype[Any]) -> np.dtype[Any]:
    return np.result_type(np.float32, *(d if d.kind in "fc" else np.dtype(float) for d in dtypes))


class _Layout(NamedTuple):
    window: Window
    shape: tuple[int, ...]  # of the result
    part_of_in2: tuple[slice, ...]
    swapped: bool  # in1 is the filter


@memoized
def _layout_of(first: tuple[int, ...], second: tuple[int, ...], mode: str, axes: Any) -> _Layout:
    axes = axes_of(axes, len(first))
    if not axes:
        raise ValueError("axes cannot be empty")
    spans, shape, part = [], [], []
    for axis, (m, n) in enumerate(zip(first, second)):
        part.append(slice(None))
        if axis in axes and m > 1 and n > 1:
            start, count = {"full": (0, m + n - 1), "same": ((n - 1) // 2, m),
                            "valid": (min(m, n) - 1, abs(m - n) + 1)}[mode]
            spans.append((axis, start, count))
        elif m != n and m > 1 and n > 1:
            raise ValueError(f"in1 and in2 have incompatible shapes: {first} and {second}")
        elif mode == "same" and m == 1:
            part[-1], count = slice((n - 1) // 2, (n + 1) // 2), 1
        else:
            count = max(m, n)
        shape.append(count)
    window = Window(*zip(*spans)) if spans else Window((), (), ())  # type: ignore[arg-type]
    first, second = (tuple(sizes[axis] for axis in window.axes) for sizes in (first, second))
    if mode == "valid":
        _check_one_is_larger(first, second)
    return _Layout(window, tuple(shape), tuple(part), math.prod(first) < math.prod(second))


def _convolve(a: Array, b: Array, layout: _Layout, dtype: np.dtype[Any], floor: float,
              manner: Manner) -> Array:
    window = layout.window
    b = b[layout.part_of_in2]
    x, filters = (b, a) if layout.swapped else (a, b)

    def convolve_real(x: Array, taps: Array, _imaginary: bool = False) -> Array:
        return _floats.convolve(x, kernel_of(taps, floor), window, manner)

    def with_one_filter(x: Array, taps: Array) -> Array:
        if dtype.kind == "f":
            return convolve_real(x, taps)
        if dtype.kind == "c":
            return _floats.by_parts(x, taps, convolve_real, dtype)
        return _integers.convolve(x, taps, window, manner.workers)

    taps_shape = [filters.shape[axis] for axis in window.axes]
    if math.prod(taps_shape) == filters.size:
        return np.ascontiguousarray(with_one_filter(x, filters.reshape(taps_shape)), dtype)

    count = filters.size // math.prod(taps_shape)
    if count >= 8 and math.prod(layout.shape) < count << 13 and dtype.kind in "fc":
        unplanned = _unplanned(x, filters, window, dtype)
        if np.isfinite(unplanned).all():
            return unplanned
    y = np.empty(layout.shape, dtype)
    counts = [1 if axis in window.axes else size for axis, size in enumerate(filters.shape)]
    for index in np.ndindex(*counts):
        box = tuple(slice(i, i + 1) if n > 1 else slice(None) for i, n in zip(index, counts))
        part = x[tuple(side if size > 1 else slice(None) for side, size in zip(box, x.shape))]
        y[box] = with_one_filter(part, filters[box].reshape(taps_shape))
    return y


def _unplanned(x: Array, filters: Array, window: Window, dtype: np.dtype[Any]) -> Array:
    """By NumPy's FFT, for many filters that each have too little work to repay a plan."""
    axes = window.axes
    sizes = fast_lengths(x.shape[axis] + filters.shape[axis] - 1 for axis in axes)
    forward = np.fft.fftn if dtype.kind == "c" else np.fft.rfftn
    back = np.fft.ifftn if dtype.kind == "c" else np.fft.irfftn
    with np.errstate(all="ignore"):
        first, second = (forward(each.astype(dtype), sizes, axes) for each in (x, filters))
        return shifted(back(first * second, sizes, axes), window).astype(dtype, order="C")
