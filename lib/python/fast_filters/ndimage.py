"""Stand-ins for the linear filters of scipy.ndimage.

They take SciPy's arguments and give its shapes and dtypes, but arithmetic is float32, whatever the
dtype. Plans are remembered. Each function also takes:

min_snr
    The least signal-to-noise ratio in dB, on white noise. A lower one is faster, above all for a
    smooth filter. None is exact, to float32 rounding.
workers
    The number of threads. None is one, and -1 is one for each core.

In an exact call, a NaN or an infinity spoils the outputs that it spoils in SciPy, and integer
output is truncated as in SciPy. With `min_snr`, it may spoil more, and integers are rounded and
clamped.
"""

from __future__ import annotations

import math
import operator
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _floats, _integers, _layout, _output
from ._arguments import EXACT, axes_of, axis_of, floor_of, memoized, numbers, threads_of
from ._floats import Manner
from ._gaussian import Pass, bell_of, joined, pass_along
from ._kernel import Kernel, kernel_of
from ._native import ZERO, Array, packed, survey
from ._window import Window, border_of, with_borders

__all__ = ["convolve", "convolve1d", "correlate", "correlate1d", "gaussian_filter",
           "gaussian_filter1d"]

# What SciPy takes for zero.
_NO_WEIGHT = float(np.finfo(np.float64).eps)
_NO_SIGMA = 1e-15


def convolve(input: ArrayLike, weights: ArrayLike, output: Array | DTypeLike = None,
             mode: str = "reflect", cval: complex = 0.0, origin: int | Sequence[int] = 0, *,
             axes: ArrayLike | None = None, min_snr: float | None = None,
             workers: int | None = None) -> Array:
    """Convolves an array with a kernel, like scipy.ndimage.convolve. Arithmetic is float32.

    `mode` and `cval` say what lies beyond the edges, and `origin` moves the kernel. With `axes`,
    the kernel has one dimension for each. The module describes `min_snr` and `workers`.

    >>> convolve([[1, 2, 3], [4, 5, 6]], [[1, 0, -1]], mode="nearest").tolist()
    [[1, 2, 1], [1, 2, 1]]
    """
    return _weighted(input, weights, output, mode, cval, origin, axes, min_snr, workers,
                     correlates=False, skips_zero_taps=True)


def correlate(input: ArrayLike, weights: ArrayLike, output: Array | DTypeLike = None,
              mode: str = "reflect", cval: complex = 0.0, origin: int | Sequence[int] = 0, *,
              axes: ArrayLike | None = None, min_snr: float | None = None,
              workers: int | None = None) -> Array:
    """Like scipy.ndimage.correlate, with the arguments of `convolve`. Arithmetic is float32.

    >>> correlate([1.0, np.nan, 3.0, 4.0, 5.0], [1, 0, 1], mode="constant").round(3).tolist()
    [nan, 4.0, nan, 8.0, 4.0]
    """
    return _weighted(input, weights, output, mode, cval, origin, axes, min_snr, workers,
                     correlates=True, skips_zero_taps=True)


def convolve1d(input: ArrayLike, weights: ArrayLike, axis: int = -1,
               output: Array | DTypeLike = None, mode: str = "reflect", cval: complex = 0.0,
               origin: int = 0, *, min_snr: float | None = None,
               workers: int | None = None) -> Array:
    """Convolves along one axis, like scipy.ndimage.convolve1d. Arithmetic is float32.

    >>> convolve1d([[1, 2], [3, 4]], [1, 1], axis=0, mode="constant").tolist()
    [[4, 6], [3, 4]]
    """
    return _weighted(input, weights, output, mode, cval, origin, operator.index(axis), min_snr,
                     workers, correlates=False, skips_zero_taps=False)


def correlate1d(input: ArrayLike, weights: ArrayLike, axis: int = -1,
                output: Array | DTypeLike = None, mode: str = "reflect", cval: complex = 0.0,
                origin: int = 0, *, min_snr: float | None = None,
                workers: int | None = None) -> Array:
    """Correlates along one axis, like scipy.ndimage.correlate1d. Arithmetic is float32.

    >>> correlate1d([1, 4, 9], [-1, 1], mode="nearest").tolist()
    [0, 3, 5]
    """
    return _weighted(input, weights, output, mode, cval, origin, operator.index(axis), min_snr,
                     workers, correlates=True, skips_zero_taps=False)


def gaussian_filter(input: ArrayLike, sigma: ArrayLike, order: int | Sequence[int] = 0,
                    output: Array | DTypeLike = None, mode: str | Sequence[str] = "reflect",
                    cval: complex = 0.0, truncate: float = 4.0, *,
                    radius: int | Sequence[int | None] | None = None,
                    axes: ArrayLike | None = None, min_snr: float | None = None,
                    workers: int | None = None) -> Array:
    """A Gaussian blur, like scipy.ndimage.gaussian_filter. Arithmetic is float32.

    `sigma`, `order` (of the derivative), `mode` and `radius` are one value, or one for each axis.
    Without a radius, the kernel ends `truncate` sigmas from its middle. The module describes
    `min_snr` and `workers`.

    >>> photo = np.full((300, 400, 3), 200, np.uint8)
    >>> np.unique(gaussian_filter(photo, sigma=(20, 20, 0), min_snr=50)).tolist()
    [200]
    """
    x = numbers(input, "input")
    return _blur(x, (sigma, order, mode, truncate, radius, axes), output, cval, min_snr, workers)


def gaussian_filter1d(input: ArrayLike, sigma: float, axis: int = -1, order: int = 0,
                      output: Array | DTypeLike = None, mode: str = "reflect", cval: complex = 0.0,
                      truncate: float = 4.0, *, radius: int | None = None,
                      min_snr: float | None = None, workers: int | None = None) -> Array:
    """A blur along one axis, like scipy.ndimage.gaussian_filter1d. Arithmetic is float32.

    >>> round(float(gaussian_filter1d(np.arange(100.0), sigma=3, order=1)[50]), 2)
    1.0
    """
    x = numbers(input, "input")
    if not sigma > 0:
        raise ValueError(f"sigma must be positive, but is {sigma}")
    options = (max(sigma, 2 * _NO_SIGMA), order, mode, truncate, radius, axis_of(axis, x.ndim))
    return _blur(x, options, output, cval, min_snr, workers)


def _each(value: Any, axes: tuple[int, ...], name: str) -> list[Any]:
    if isinstance(value, str) or not np.iterable(value):
        return [value] * len(axes)
    values = list(value)
    if len(values) != len(axes):
        raise RuntimeError(f"{name} has {len(values)} values for {len(axes)} axes")
    return values


def _fills(cval: complex, x: Array) -> tuple[float, float]:
    """The constant border's value for the real part and for the imaginary part."""
    fill = complex(cval)
    if fill.imag and x.dtype.kind != "c":
        raise ValueError("cval cannot be complex when input is real")
    return fill.real, fill.imag


def _filter_real(x: Array, kernel: Kernel, window: Window, fill: float, manner: Manner,
                 dtype: np.dtype[Any]) -> Array:
    """The result in `dtype` if that holds integers, and otherwise as some floats."""
    if window.border != ZERO:
        fill = 0
    to_integers = dtype.kind in "biu"
    whole = (to_integers and x.dtype.kind in "biu" and kernel.exact and kernel.integral
             and abs(fill) < 2 ** 62 and fill == int(fill))
    if fill != 0 or not kernel.finite:
        x, window = with_borders(x.astype(np.int64 if whole else np.float64), kernel.taps.shape,
                                 window, fill)
    if whole:
        taps = kernel.taps.astype(np.int64)
        return _output.wrapped(_integers.convolve(x, taps, window, manner.workers), dtype)
    if not to_integers:
        return _floats.convolve(x, kernel, window, manner)

    manner = manner._replace(keeps_zeros=False)  # truncation does that
    if kernel.exact:
        x = packed(x, np.float64 if x.dtype.char == "d" else np.float32)
        error = survey(x).peak * kernel.greatest_gain * _floats.ROUNDING
        return _output.truncated(_floats.convolve(x, kernel, window, manner), error, dtype)
    if (x.dtype == dtype and dtype.char in "BH" and dtype.isnative and len(window.axes) == 2
            and not kernel.exponent):
        y = _layout.convolve(x, kernel, window, manner.workers, dtype.type)
        if y.dtype == dtype:
            return y
        return _output.rounded(y, dtype)
    return _output.rounded(_floats.convolve(x, kernel, window, manner), dtype)


@memoized
def _window_of(shape: tuple[int, ...], sizes: tuple[int, ...], mode: str, origin: Any, axes: Any,
               correlates: bool) -> Window:
    """On the axes along which there is more than one weight, or else on the flattened array."""
    along = axes_of(axes, len(shape))
    if len(sizes) != len(along) or 0 in sizes:
        raise RuntimeError(f"weights must have {len(along)} dimensions and not be empty, but has "
                           f"the shape {sizes}")
    # SciPy takes the axes of weights in ascending order, and with all axes those of origin too.
    shifts = dict(zip(along if len(along) < len(shape) else sorted(along),
                      _each(origin, along, "origin")))
    spans = []
    for axis, size in zip(sorted(along), sizes):
        shift = operator.index(shifts[axis])
        if not -(size // 2) <= shift <= (size - 1) // 2:
            raise ValueError(f"origin must be from {-(size // 2)} to {(size - 1) // 2} for {size} "
                             f"weights, but is {shift}")
        if size > 1:
            spans.append((axis, (size - 1) // 2 - shift if correlates else size // 2 + shift,
                          shape[axis]))
    axes, start, lengths = zip(*spans or [(0, 0, math.prod(shape))])
    return Window(axes, start, lengths, border_of(mode))


def _weighted(input: ArrayLike, weights: ArrayLike, output: Any, mode: str, cval: complex,
              origin: int | Sequence[int], axes: ArrayLike | None, min_snr: float | None,
              workers: int | None, correlates: bool, skips_zero_taps: bool) -> Array:
    x, taps = numbers(input, "input"), numbers(weights, "weights")
    floor, manner = floor_of(min_snr), Manner(threads_of(workers), True, skips_zero_taps)
    shape, fills = x.shape, _fills(cval, x)
    window = _window_of(shape, taps.shape, mode, origin, axes, correlates)
    is_complex = "c" in (x.dtype.kind, taps.dtype.kind)
    dtype = _output.dtype_of(output, x, is_complex)
    if x.size == 0:
        return _output.deliver(np.empty(shape, dtype), output, dtype)

    x, taps = (x.reshape(-1), taps.reshape(1)) if taps.size == 1 else (x, taps.squeeze())
    if correlates:
        taps = taps[(slice(None, None, -1),) * taps.ndim]
        taps = taps.conj() if taps.dtype.kind == "c" else taps

    def convolve_real(part: Array, taps: Array, imaginary: bool) -> Array:
        kernel = kernel_of(taps, floor)
        if skips_zero_taps:
            kernel = kernel.derived("footprint", lambda: Kernel(
                np.where(np.abs(kernel.taps) > _NO_WEIGHT, kernel.taps, 0), floor))
        return _filter_real(part, kernel, window, fills[imaginary], manner, dtype)

    y = _floats.by_parts(x, taps, convolve_real, dtype) if is_complex else convolve_real(
        x, taps, False)
    return _output.deliver(y.reshape(shape), output, dtype)


def _blur(x: Array, options: tuple[Any, ...], output: Any, cval: complex, min_snr: float | None,
          workers: int | None) -> Array:
    floor, manner = floor_of(min_snr), Manner(threads_of(workers), True)
    dtype, fills = _output.dtype_of(output, x, False), _fills(cval, x)
    # SciPy truncates integers, and lays a constant border, anew for each axis.
    truncates = dtype.kind in "biu" and floor == EXACT
    passes = _passes_of(x.shape, truncates, any(fills), *options)
    if x.size == 0 or not passes:
        return _output.deliver(x.copy(), output, dtype)
    floor += 20 * math.log10(len(passes))

    def blur_real(y: Array, _taps: Array, imaginary: bool) -> Array:
        for each in passes:
            y = _filter_real(y, each.kernel(floor), each.window, fills[imaginary], manner,
                             dtype if truncates or each is passes[-1] else np.dtype(float))
        return y

    if x.dtype.kind != "c":
        return _output.deliver(blur_real(x, x, False), output, dtype)
    if dtype.kind != "c":
        raise RuntimeError("output must have a complex dtype")
    return _output.deliver(_floats.by_parts(x, x.real, blur_real, dtype), output, dtype)


@memoized
def _passes_of(shape: tuple[int, ...], truncates: bool, has_fill: bool, sigma: Any, order: Any,
               mode: Any, truncate: float, radius: Any, axes: Any) -> list[Pass]:
    along = axes_of(axes, len(shape))
    rows = zip(along, _each(sigma, along, "sigma"), _each(order, along, "order"),
               _each(radius, along, "radius"), _each(mode, along, "mode"))
    passes = [pass_along(axis, shape[axis], bell_of(width, derivative, reach, truncate),
                         border_of(border))
              for axis, width, derivative, reach, border in rows if width > _NO_SIGMA]
    if truncates or (has_fill and any(each.window.border == ZERO for each in passes)):
        return passes
    return joined(passes, shape)
