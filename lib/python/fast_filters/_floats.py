"""Convolution of any real values, without the surprises that float32 and an FFT would bring."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from . import _layout
from ._integers import reached
from ._kernel import Kernel, exponent_of, kernel_of
from ._native import Array, Survey, packed, survey
from ._window import Window

# Data within 2 ** _LEEWAY of 1 can neither overflow nor be flushed inside a plan.
_LEEWAY = 40
# An FFT spreads the rounding error of a value over a whole block. So if the peak is this far above
# ordinary values, the values near the peak are filtered apart from the rest.
_OUTLIER = 2.0 ** 16
_NEAR_PEAK = 2.0 ** -12
_MOST_LAYERS = 4
# Rounding error stays below this share of the greatest output that the data could give.
ROUNDING = 2.0 ** -20


class Manner(NamedTuple):
    """The threads of a call, and the habits of the SciPy function that it stands for."""

    workers: int = 1
    keeps_zeros: bool = False  # an output that reads nothing but zeros is 0
    skips_zero_taps: bool = False  # so a NaN under a zero does no harm


def convolve(x: Array, kernel: Kernel, window: Window, manner: Manner,
             layers: int = _MOST_LAYERS) -> Array:
    """The result as float32, or as float64 if it may need the range."""
    x = packed(x, np.float64 if x.dtype.char == "d" else np.float32)
    # To look at every value would take a good part of an approximate filter's time.
    glance = not kernel.exact and x.itemsize == 4 and x.size > 1 << 16
    found = survey(x, not glance)
    if glance and not 2.0 ** -_LEEWAY < found.peak < 2.0 ** (_LEEWAY / 2):
        found = survey(x)
    if not (found.finite and kernel.finite):
        return _with_non_finite(x, kernel, window, manner)

    peak = found.peak
    if kernel.exact and layers > 1 and peak > found.typical * _OUTLIER:
        near_peak = np.abs(x) > peak * _NEAR_PEAK
        upper = convolve(x * near_peak, kernel, window, Manner(manner.workers), 1)
        upper *= reached(near_peak, kernel.taps != 0, window, manner.workers)
        return upper + convolve(x * ~near_peak, kernel, window, manner, layers - 1)

    exponent = exponent_of(peak, _LEEWAY)
    y = _layout.convolve(np.ldexp(x, -exponent) if exponent else x, kernel, window, manner.workers)
    if exponent or kernel.exponent:
        with np.errstate(over="ignore", under="ignore"):
            y = np.ldexp(y, exponent + kernel.exponent, dtype=np.float64)
    if kernel.exact and manner.keeps_zeros:
        _remove_noise(y, x, found, kernel, window, manner)
    return y


def _remove_noise(y: Array, x: Array, found: Survey, kernel: Kernel, window: Window,
                  manner: Manner) -> None:
    """Where the true result is zero or next to it, keeps rounding error from standing in for it."""
    positive = kernel.nonnegative and found.low >= 0
    if positive and found.low <= found.high * _NEAR_PEAK:
        np.maximum(y, 0, out=y)
    if found.zeros > 0.03:
        noise = min(found.peak * kernel.greatest_gain * ROUNDING, float(np.finfo(y.dtype).max))
        if ((np.abs(y) < noise) & (y != 0)).any():
            if positive:
                np.maximum(y, np.finfo(y.dtype).tiny, out=y)
            y *= reached(x != 0, kernel.taps != 0, window, manner.workers)


def _with_non_finite(x: Array, kernel: Kernel, window: Window, manner: Manner) -> Array:
    """Filters the finite values, then spoils the outputs that a plain sum of products would."""
    taps = kernel.taps
    if not kernel.finite:
        kernel = kernel_of(np.where(np.isfinite(taps), taps, 0), kernel.min_snr)
    y = convolve(np.where(np.isfinite(x), x, 0), kernel, window, manner)
    used = taps != 0 if manner.skips_zero_taps else np.ones(taps.shape, bool)
    products: list[tuple[float, Callable[[], Array], Array]] = [
        (np.nan, lambda: np.isnan(x), used),
        (np.nan, lambda: np.ones(x.shape, bool), np.isnan(taps)),
        (np.nan, lambda: np.isinf(x), used & (taps == 0)),
        (np.nan, lambda: x == 0, np.isinf(taps)),
        (np.inf, lambda: x == np.inf, taps > 0),
        (np.inf, lambda: x == -np.inf, taps < 0),
        (np.inf, lambda: x > 0, taps == np.inf),
        (np.inf, lambda: x < 0, taps == -np.inf),
        (-np.inf, lambda: x == np.inf, taps < 0),
        (-np.inf, lambda: x == -np.inf, taps > 0),
        (-np.inf, lambda: x > 0, taps == -np.inf),
        (-np.inf, lambda: x < 0, taps == np.inf),
    ]
    with np.errstate(invalid="ignore"):
        for product, mark, marked_taps in products:
            if marked_taps.any() and (marked := mark()).any():
                spoilt = reached(marked, marked_taps, window, manner.workers)
                np.add(y, product, out=y, where=spoilt)
    return y


def by_parts(x: Array, taps: Array, convolve_real: Callable[[Array, Array, bool], Array],
             dtype: np.dtype[np.generic]) -> Array:
    """A complex convolution from real ones, which are told if they have x's imaginary part."""
    real, imaginary = convolve_real(x.real, taps.real, False), None
    with np.errstate(invalid="ignore"):
        if taps.dtype.kind == "c":
            imaginary = convolve_real(x.real, taps.imag, False)
        if x.dtype.kind == "c":
            more = convolve_real(x.imag, taps.real, True)
            imaginary = more if imaginary is None else imaginary + more
            if taps.dtype.kind == "c":
                real = real - convolve_real(x.imag, taps.imag, True)
    y: Array = np.empty(real.shape, dtype)
    y.real[...], y.imag[...] = real, imaginary
    return y
