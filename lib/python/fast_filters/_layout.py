"""Lays an array of any shape out as the lines or pictures that the library filters."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache

import numpy as np

from ._kernel import Kernel
from ._native import MOST_CHANNELS, MOST_TAPS, ZERO, Array, packed
from ._window import Window, along, cut, with_borders

# Python sees Ctrl-C between two calls of the library, so a call gets about this many values.
PIECE = 1 << 24
_SMALLEST_SHARE = 1 << 17
_LONGEST_BORDERED_LINE = 1 << 30
_MOST_TAPS_IN_PICTURES = 512


def convolve(x: Array, kernel: Kernel, window: Window, workers: int, dtype: type = np.float32
             ) -> Array:
    """The convolution with the planned taps, in float32. Pictures may have another pixel type."""
    if len(window.axes) > 2 or kernel.taps.size > MOST_TAPS:
        return _in_parts(x, kernel, window, workers)
    if len(window.axes) == 2:
        return _pictures(x, kernel, window, workers, dtype)

    axis, = window.axes
    size, width = x.shape[axis], math.prod(x.shape[axis + 1:])
    if width == 1 and max(size, *window.lengths) <= 16 and x.size > 1 << 12:
        # Lines as short as a pixel's colours go through the matrix that the filter amounts to.
        matrix = _lines(np.eye(size), kernel, window._replace(axes=(1,)), 1)
        y = packed(x).reshape(-1, size) @ matrix
        return y.reshape(x.shape[:axis] + window.lengths + x.shape[axis + 1:])
    if width == 1:
        return _lines(x, kernel, window, workers)
    if kernel.taps.size <= _MOST_TAPS_IN_PICTURES and x.size < 1 << 28 and not kernel.only_plan:
        # As a picture's columns, or as its rows of pixels, the values need not be transposed.
        above, shape = x.size // (size * width), list(x.shape)
        shape[axis], = window.lengths
        if width >= 16:
            column = kernel.derived("column", lambda: kernel.part(kernel.taps[:, None]))
            down = Window((1, 2), window.start + (0,), window.lengths + (width,), window.border)
            return convolve(x.reshape(above, size, width), column, down, workers).reshape(shape)
        if width <= MOST_CHANNELS and above >= 16:
            row = kernel.derived("row", lambda: kernel.part(kernel.taps[None]))
            across = Window((0, 1), (0,) + window.start, (above,) + window.lengths, window.border)
            return convolve(x.reshape(above, size, width), row, across, workers).reshape(shape)
    return _with_axes_last(x, kernel, window, workers, np.float32)


def _with_axes_last(x: Array, kernel: Kernel, window: Window, workers: int, dtype: type) -> Array:
    last = tuple(range(x.ndim - len(window.axes), x.ndim))
    y = convolve(np.moveaxis(x, window.axes, last), kernel, window._replace(axes=last), workers,
                 dtype)
    return np.moveaxis(y, last, window.axes)


def _in_parts(x: Array, kernel: Kernel, window: Window, workers: int) -> Array:
    """Adds up slices of a kernel that has too many axes or taps for one plan."""
    shape = kernel.taps.shape
    thin = len(shape) > 2
    which = int(np.argmin(shape) if thin else np.argmax(shape))
    step = 1 if thin else (shape[which] + 1) // 2
    axis, count = window.axes[which], window.lengths[which]
    x = cut(packed(x), [axis], [window.start[which] - shape[which] + 1], [count + shape[which] - 1],
            window.border)
    parts = kernel.derived("parts", lambda: [
        kernel.part(taps.squeeze(which) if thin else taps)
        for taps in np.split(kernel.taps, range(step, shape[which], step), which)])

    total: Array = np.zeros((), np.float32)
    for index, part in enumerate(parts):
        length = 1 if thin else part.taps.shape[which]
        end = x.shape[axis] - index * step
        spans = list(zip(*window[:3]))
        spans[which:which + 1] = [] if thin else [(axis, length - 1, count)]
        axes, start, counts = zip(*spans)
        total = total + convolve(x[along(axis, end - count - length + 1, end)], part,
                                 Window(axes, start, counts, window.border), workers)
    return total


def _lines(x: Array, kernel: Kernel, window: Window, workers: int) -> Array:
    axis, = window.axes
    size = x.shape[axis]
    if size > _LONGEST_BORDERED_LINE and window.border != ZERO:
        x, window = with_borders(x, kernel.taps.shape, window)
        size = x.shape[axis]
    (start,), (count,), border = window[1:]
    if count == size and kernel.taps.size > 2 * size and not kernel.only_plan:
        kernel = kernel.centred((start,), (size,), border)
        start = (kernel.taps.size - 1) // 2
    # Any latency would do, but each line has to flush it.
    plan = kernel.plan(max_latency=kernel.taps.size)
    lines = packed(x).reshape(-1, size)
    out = np.empty((len(lines), count), np.float32)

    def fill(piece: tuple[slice, slice]) -> None:
        plan.filter_lines(lines[piece[0]], out[piece], start + piece[1].start, border)

    work = count + kernel.taps.size
    share = min(PIECE, max(_SMALLEST_SHARE, -(-len(lines) * work // workers)))
    if len(lines) * work <= share:
        plan.filter_lines(lines, out, start, border)
    else:
        # Each piece of a line takes in a filter's length of samples again.
        rows, span = max(1, share // work), max(share, 4 * kernel.taps.size)
        pieces = [(slice(row, row + rows), slice(first, first + span))
                  for row in range(0, len(lines), rows) for first in range(0, count, span)]
        if workers == 1:
            list(map(fill, pieces))
        else:
            pool = ThreadPoolExecutor(workers)
            try:
                list(pool.map(fill, pieces))
            finally:
                pool.shutdown(cancel_futures=True)
    return out.reshape(x.shape[:axis] + (count,) + x.shape[axis + 1:])


def _pictures(x: Array, kernel: Kernel, window: Window, workers: int, dtype: type) -> Array:
    down, across = window.axes
    channels = math.prod(x.shape[across + 1:])
    if across > down + 1 or channels > MOST_CHANNELS:
        return _with_axes_last(x, kernel, window, workers, dtype)
    sizes = x.shape[down:across + 1]
    if sizes != window.lengths:
        corner, whole, crop = _canvas_for(window, sizes, kernel.taps.shape)
        canvas = cut(x, window.axes, corner, whole.lengths, window.border)
        return _pictures(canvas, kernel, whole, workers, dtype)[crop]

    plan = kernel.centred(window.start, sizes, window.border).plan()
    pictures = packed(x, dtype).reshape((-1,) + sizes + (channels,))
    out = np.empty_like(pictures)
    margin = plan.shape[0]
    rows = max(2 * PIECE // (sizes[1] * channels), 16 * margin)
    for index in range(len(pictures)):
        if rows >= sizes[0]:
            plan.filter_picture(pictures[index], out[index], window.border, workers)
            continue
        for first in range(0, sizes[0], rows):
            count = min(rows, sizes[0] - first)
            band = cut(pictures[index], [0], [first - margin], [count + 2 * margin], window.border)
            filtered: Array = np.empty(band.shape, dtype)
            plan.filter_picture(packed(band, dtype), filtered, window.border, workers)
            out[index, first:first + count] = filtered[margin:-margin]
    return out.reshape(x.shape)


@lru_cache(maxsize=64)
def _canvas_for(window: Window, sizes: tuple[int, ...], taps: tuple[int, ...]
                ) -> tuple[tuple[int, ...], Window, tuple[slice, ...]]:
    """The library keeps a picture's size, so this finds a box that holds both input and output.

    Gives the box's corner, the window on all of it, and the output's place there.
    """
    spans, crop = [], [slice(None)] * window.axes[0]
    for start, count, size, width in zip(window.start, window.lengths, sizes, taps):
        middle = start if count == size else (width - 1) // 2
        first = min(start - middle, 0)
        spans.append((first, middle, max(start - middle + count, size) - first))
        crop.append(slice(start - middle - first, start - middle - first + count))
    corner, middles, lengths = zip(*spans)
    return corner, Window(window.axes, middles, lengths, window.border), tuple(crop)
