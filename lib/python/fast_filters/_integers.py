"""Convolution of integers, with no error."""

from __future__ import annotations

import math
from typing import Iterator

import numpy as np

from . import _layout
from ._kernel import Kernel, kernel_of
from ._native import Array
from ._window import Window, fast_lengths, shifted, with_borders

# An exact plan's taps are off by less than 2 ** -18 of their norm, and rounding forgives a half.
_FLOAT32_REACH = 1 << 16
# What float64 leaves for the norms of two FFT inputs, after the transforms' own error.
_FLOAT64_BITS = 42
_FEW_TAPS = 64


def _fits_float32(peak: int, kernel: Kernel) -> bool:
    norm = math.sqrt(np.square(kernel.taps).sum())
    return peak * math.sqrt(kernel.taps.size) * norm <= _FLOAT32_REACH and not kernel.exponent


def reached(marked: Array, marked_taps: Array, window: Window, workers: int) -> Array:
    """The outputs for which a marked tap meets a marked value."""
    kernel = kernel_of(marked_taps)
    if _fits_float32(1, kernel):
        return _layout.convolve(marked, kernel, window, workers) > 0.5
    return convolve(marked, marked_taps, window, workers) > 0


def convolve(x: Array, taps: Array, window: Window, workers: int) -> Array:
    """The result as int64, which wraps round as NumPy's integers do."""
    kernel = kernel_of(taps)
    if _fits_float32(_peak(x), kernel):
        return np.rint(_layout.convolve(x, kernel, window, workers)).astype(np.int64)

    x, window = with_borders(x.astype(np.int64), taps.shape, window)
    taps = taps.astype(np.int64)
    if np.count_nonzero(taps) > _FEW_TAPS:
        return _by_digits(x, taps, window)
    return sum((taps[tuple(at)] * shifted(x, window, at) for at in np.argwhere(taps)),
               np.zeros_like(shifted(x, window, window.start)))


def _peak(x: Array) -> int:
    return max(int(x.max()), -int(x.min()))


def _digits(x: Array, bits: int) -> Iterator[tuple[int, Array]]:
    """Pairs of a shift and a digit. The last digit carries the sign."""
    *lower, top = range(0, max(_peak(x).bit_length(), 1), bits)
    for shift in lower:
        yield shift, (x >> shift) & ((1 << bits) - 1)
    yield top, x >> top


def _by_digits(x: Array, taps: Array, window: Window) -> Array:
    """Long multiplication, with digits so small that NumPy's FFT convolves them exactly."""
    axes = window.axes
    sizes = fast_lengths(x.shape[axis] for axis in axes)
    bits = int(_FLOAT64_BITS - math.log2(math.prod(sizes) * taps.size) / 2) // 2
    taps = np.expand_dims(taps, [axis for axis in range(x.ndim) if axis not in axes])
    responses = [(shift, np.fft.rfftn(digit, sizes, axes)) for shift, digit in _digits(taps, bits)]

    total: Array = np.zeros((), np.int64)
    for shift, digit in _digits(x, bits):
        spectrum = np.fft.rfftn(digit, sizes, axes)
        for more, response in responses:
            if shift + more < 64:
                product = np.fft.irfftn(spectrum * response, sizes, axes)
                whole = np.rint(shifted(product, window)).astype(np.int64)
                total = total + (whole << (shift + more))
    return total
