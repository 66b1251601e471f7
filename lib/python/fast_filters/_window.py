"""Which part of a convolution is wanted, and what lies beyond the input's edges."""

from __future__ import annotations

from typing import Iterable, NamedTuple, Sequence

import numpy as np

from ._native import MIRROR, REPEAT, SYMMETRIC, WRAP, ZERO, Array

_BORDERS = {"constant": ZERO, "grid-constant": ZERO, "nearest": REPEAT, "mirror": MIRROR,
            "wrap": WRAP, "grid-wrap": WRAP, "reflect": SYMMETRIC, "grid-mirror": SYMMETRIC}


class Window(NamedTuple):
    """Along `axes`, which ascend: out[i] = sum of h[k] x[start + i - k], `lengths` of them."""

    axes: tuple[int, ...]
    start: tuple[int, ...]
    lengths: tuple[int, ...]
    border: int = ZERO


def border_of(mode: object) -> int:
    """For a mode of scipy.ndimage, which raises this type of error too."""
    if not isinstance(mode, str) or mode not in _BORDERS:
        raise RuntimeError(f"mode must be one of {', '.join(_BORDERS)}, but is {mode!r}")
    return _BORDERS[mode]


def along(axis: int, first: int, end: int) -> tuple[slice, ...]:
    return (slice(None),) * axis + (slice(first, end),)


def shifted(x: Array, window: Window, delays: Sequence[int] | None = None) -> Array:
    """The window's part of x, or the part that lies `delays` before it."""
    box = [slice(None)] * x.ndim
    for index, (axis, start, count) in enumerate(zip(*window[:3])):
        start -= 0 if delays is None else delays[index]
        box[axis] = slice(start, start + count)
    return x[tuple(box)]


def fast_lengths(sizes: Iterable[int]) -> list[int]:
    """For NumPy's FFT: rounded up to three leading bits, which leaves only small factors."""
    steps = ((size, 1 << max(size.bit_length() - 3, 0)) for size in sizes)
    return [-(-size // step) * step for size, step in steps]


def _period(size: int, border: int) -> int:
    return {WRAP: size, MIRROR: max(2 * size - 2, 1), SYMMETRIC: 2 * size}[border]


def cut(x: Array, axes: Sequence[int], first: Sequence[int], count: Sequence[int], border: int,
        fill: float = 0) -> Array:
    """A box of x, which may reach past its edges. The zero border has the value `fill`."""
    shape, inside, source = list(x.shape), [slice(None)] * x.ndim, [slice(None)] * x.ndim
    for axis, low, length in zip(axes, first, count):
        size = x.shape[axis]
        shape[axis] = length
        if border == ZERO or 0 <= low <= size - length:
            begin = max(low, 0)
            end = max(min(low + length, size), begin)
            inside[axis] = slice(begin - low, end - low)
            source[axis] = slice(begin, end)
            continue
        index = np.arange(low, low + length)
        if border != REPEAT:
            period = _period(size, border)
            index %= period
            index = np.where(index < size, index, period - index - (border == SYMMETRIC))
        x = x.take(index, axis, mode="clip")
    x = x[tuple(source)]
    if list(x.shape) == shape:
        return x
    box = np.full(shape, fill, x.dtype) if fill != 0 else np.zeros(shape, x.dtype)
    box[tuple(inside)] = x
    return box


def with_borders(x: Array, taps: Sequence[int], window: Window,
                 fill: float = 0) -> tuple[Array, Window]:
    """All the values that a window reads, and the same window on those."""
    before = tuple(size - 1 for size in taps)
    x = cut(x, window.axes, [start - extra for start, extra in zip(window.start, before)],
            [count + extra for count, extra in zip(window.lengths, before)], window.border, fill)
    return x, Window(window.axes, before, window.lengths)


def centred(taps: Array, axis: int, start: int, size: int, border: int) -> Array:
    """Taps that give the same `size` outputs from their middle, and reach no further than needed.

    Taps that always meet the same value, by way of the border, are added up.
    """
    taps = np.moveaxis(taps, axis, 0)
    offsets = start - np.arange(len(taps))
    if border == ZERO:
        near = np.abs(offsets) < size
        taps, offsets = taps[near], offsets[near]
    elif border == REPEAT:
        offsets = offsets.clip(1 - size, size - 1)
    elif len(taps) > (period := _period(size, border)):
        offsets = (offsets + period // 2) % period - period // 2
    reach = int(np.abs(offsets).max(initial=0))
    folded = np.zeros((2 * reach + 1,) + taps.shape[1:])
    if border == ZERO or len(taps) <= size and border != REPEAT:
        folded[reach - offsets] = taps
    else:
        np.add.at(folded, reach - offsets, taps)
    return np.moveaxis(folded, 0, axis)
