"""A filter that is planned once."""

from __future__ import annotations

import math
import operator
import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _floats, _layout
from ._arguments import axes_of, floor_of, numbers, threads_of
from ._kernel import Kernel
from ._native import Array, State, packed, survey
from ._window import Window, border_of


def _result_dtype(x: Array) -> np.dtype[Any]:
    return np.promote_types(x.dtype if x.dtype.kind in "fc" else np.float64, np.float32)


class Filter:
    """A filter with real taps in one or two dimensions. Arithmetic is float32, whatever the dtype.

    min_snr
        The least signal-to-noise ratio in dB, on white noise. None is exact, to float32 rounding.
    max_latency
        In 1D, the most samples by which a stream's output may be late. More can be faster.
    call_size
        In 1D, the usual length of a stream's blocks, or 0 for long ones. It is only a hint.

    Threads may share a filter. It can be pickled, and is then planned again for the CPU at hand.

    >>> smooth = Filter(np.hanning(401) / 200, min_snr=60)
    >>> smooth.snr_db >= 60
    True
    >>> round(float(smooth(np.ones(1000))[-1]), 2)
    1.0
    """

    def __init__(self, taps: ArrayLike, min_snr: float | None = None, *, max_latency: int = 63,
                 call_size: int = 0):
        values = numbers(taps, "taps")
        if values.dtype.kind == "c" or values.ndim > 2:
            raise NotImplementedError("taps: only real taps in one or two dimensions are served")
        if values.ndim == 0 or values.size == 0:
            raise ValueError(f"taps must be an array with values, but has the shape {values.shape}")
        for name, value in ("max_latency", max_latency), ("call_size", call_size):
            if not 0 <= operator.index(value) < 1 << 31:
                raise ValueError(f"{name} must be from 0 to {(1 << 31) - 1}, but is {value}")
        self._options = {"min_snr": min_snr, "max_latency": max_latency, "call_size": call_size}
        self._kernel = Kernel(values.astype(np.float64), floor_of(min_snr))
        self._kernel.taps.flags.writeable = False
        self._plan = self._kernel.only_plan = self._kernel.plan(int(max_latency), int(call_size))

    @property
    def taps(self) -> Array:
        """The taps that were given, as read-only float64."""
        return self._kernel.taps

    @property
    def snr_db(self) -> float:
        """The signal-to-noise ratio that the plan reaches."""
        return self._plan.snr_db

    @property
    def structure(self) -> str:
        """One line that says how the plan works."""
        return self._plan.structure

    def __repr__(self) -> str:
        return f"<Filter of shape {self.taps.shape}, {self.snr_db:.1f} dB: {self.structure}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"taps": self.taps, **self._options}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Filter.__init__(self, **state)

    def __call__(self, x: ArrayLike, *, axes: ArrayLike | None = None, mode: str = "constant",
                 workers: int | None = None) -> Array:
        """Filters an array, and gives one of the same shape: floats of x's precision, or float64.

        In 1D, this is the start of the convolution along the last axis, with no delay. In 2D, it is
        the convolution along the first two axes, centred on tap (size - 1) // 2. `axes` names other
        axes, in ascending order. Beyond the edges lie zeros, or what a `mode` of ndimage says.

        >>> Filter([[1, 1, 1]])([[1, 2, 3]], mode="wrap").round(3).tolist()
        [[6.0, 6.0, 6.0]]
        """
        values, shape = numbers(x, "x"), self.taps.shape
        if values.ndim < len(shape):
            raise ValueError(f"x must have at least {len(shape)} dimensions, but has {values.ndim}")
        along = axes_of((-1 if len(shape) == 1 else (0, 1)) if axes is None else axes, values.ndim)
        if len(along) != len(shape) or along[0] > along[-1]:
            raise ValueError(f"axes must be {len(shape)} of x's, in ascending order")
        start = (0,) if len(shape) == 1 else tuple((size - 1) // 2 for size in shape)
        window = Window(along, start, tuple(values.shape[axis] for axis in along), border_of(mode))
        manner, dtype = _floats.Manner(threads_of(workers)), _result_dtype(values)
        if values.size == 0:
            return np.empty(values.shape, dtype)

        def convolve_real(part: Array, *_: object) -> Array:
            return _floats.convolve(part, self._kernel, window, manner)

        if dtype.kind == "c":
            return _floats.by_parts(values, self.taps, convolve_real, dtype)
        return np.ascontiguousarray(convolve_real(values), dtype)

    def stream(self) -> Stream:
        """A new stream, for one signal that comes in blocks."""
        return Stream(self)


class Stream:
    """One real signal on its way through a 1D `Filter`. Arithmetic is float32, whatever the dtype.

    How the signal is cut into blocks changes the result by rounding only. A NaN spoils the output
    until it has left the filter and the plan's blocks.

    >>> stream = Filter([1, 0.5], max_latency=0).stream()
    >>> [stream.process(block).round(3).tolist() for block in ([2, 4], [6])]
    [[2.0, 5.0], [8.0]]
    """

    # A later block may be of any size, so no one scale will do. Each block goes to the state for
    # the nearest of these steps of the exponent, and a state lasts until it has rung out.
    _STEP = 96

    def __init__(self, filter: Filter):
        if filter.taps.ndim != 1:
            raise ValueError("only a filter in one dimension has a stream")
        self._plan, self._exponent = filter._plan, filter._kernel.exponent
        self._ringing = 2 * (filter.taps.size + self.latency)
        self._lock = threading.Lock()
        self.reset()

    @property
    def latency(self) -> int:
        """The number of samples by which the output is late."""
        return self._plan.latency

    def reset(self) -> None:
        """Forgets all past input."""
        with self._lock:
            self._states = {0: State(self._plan)}
            self._samples_left = {0: 0}

    def process(self, block: ArrayLike) -> Array:
        """Gives as many samples as it takes: float32 for float32, and otherwise float64."""
        x = numbers(block, "block")
        if x.dtype.kind == "c":
            raise NotImplementedError("block: a complex signal needs a stream for each part")
        if x.ndim != 1:
            raise ValueError(f"block must have one dimension, but has {x.ndim}")
        dtype = _result_dtype(x)
        if x.size == 0:
            return np.empty(0, dtype)
        x = packed(x, dtype)
        scale = round(math.frexp(survey(x).peak)[1] / self._STEP) * self._STEP
        with self._lock:
            if scale not in self._states:
                self._states[scale] = State(self._plan)
            self._samples_left[scale] = self._ringing
            y = self._through(scale, np.ldexp(x, -scale) if scale else x)
            for other in [other for other in self._states if other != scale]:
                y = y + self._through(other, np.zeros(x.size, np.float32))
                self._samples_left[other] -= x.size
                if self._samples_left[other] <= 0:
                    del self._states[other], self._samples_left[other]
        return y.astype(dtype, copy=False)

    def _through(self, scale: int, x: Array) -> Array:
        x, y, piece = packed(x), np.empty(x.size, np.float32), _layout.PIECE
        for first in range(0, x.size, piece):
            self._states[scale].process(x[first:first + piece], y[first:first + piece])
        exponent = scale + self._exponent
        return np.ldexp(y, exponent, dtype=np.float64) if exponent else y
