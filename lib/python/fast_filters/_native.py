"""The compiled library, through ctypes, which releases the GIL in every call."""

from __future__ import annotations

import ctypes
import os
import weakref
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_ssize_t, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# These mirror ffconv.h.
MOST_TAPS = 1 << 24
MOST_CHANNELS = 4
ZERO, REPEAT, MIRROR, WRAP, SYMMETRIC = range(5)
PIXEL_TYPES = {"B": 0, "H": 1, "f": 2}
_NO_MEMORY = 6


class Survey(ctypes.Structure):
    """What glue.cpp finds out about an array's values."""

    _fields_ = [("low", c_double), ("high", c_double), ("typical", c_double), ("zeros", c_double),
                ("finite", c_bool)]

    @property
    def peak(self) -> float:
        return float(max(-self.low, self.high))


_library = ctypes.CDLL(os.path.join(os.path.dirname(os.path.abspath(__file__)),
                                    "native.dll" if os.name == "nt" else "native.so"))


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    function = getattr(_library, name)
    function.restype, function.argtypes = result, arguments
    return function


_error = _declare("ffconv_error", c_char_p, c_int)
_plan_1d = _declare("ffconv_plan_1d", c_int, POINTER(c_void_p), c_void_p, c_size_t, c_double, c_int,
                    c_int)
_plan_2d = _declare("ffconv_plan_2d", c_int, POINTER(c_void_p), c_void_p, c_int, c_int, c_double)
_plan_destroy = _declare("ffconv_plan_destroy", None, c_void_p)
_latency = _declare("ffconv_latency", c_int, c_void_p)
_snr_db = _declare("ffconv_snr_db", c_double, c_void_p)
_structure = _declare("ffconv_structure", c_char_p, c_void_p)
_stream_create = _declare("ffconv_stream_create", c_int, POINTER(c_void_p), c_void_p)
_stream_destroy = _declare("ffconv_stream_destroy", None, c_void_p)
_process = _declare("ffconv_process", None, c_void_p, c_void_p, c_void_p, c_size_t)
_apply = _declare("ffconv_apply", c_int, c_void_p, *[c_void_p, c_ssize_t] * 2, *[c_int] * 6)
_survey = _declare("fast_filters_survey", None, c_void_p, c_ssize_t, c_int, c_bool, POINTER(Survey))
_truncate = _declare("fast_filters_truncate", None, c_void_p, c_ssize_t, ctypes.c_float, c_void_p,
                     c_int)
_lines = _declare("fast_filters_lines", c_int, c_void_p, c_ssize_t, c_void_p, c_ssize_t, c_void_p,
                  *[c_ssize_t] * 4, c_int)


def _check(status: int) -> None:
    if status:
        raise (MemoryError if status == _NO_MEMORY else ValueError)(_error(status).decode())


def packed(x: Array, dtype: Any = np.float32) -> Array:
    """The array as the library reads it: in C's order, and aligned."""
    x = np.ascontiguousarray(x, dtype)
    return x if x.flags.aligned else x.copy()


def survey(x: Array, whole: bool = True) -> Survey:
    """For packed float32 or float64 that is not empty."""
    found = Survey()
    _survey(x.ctypes.data, x.size, x.itemsize, whole, found)
    return found


def truncate(x: Array, error: float, size: int) -> Array:
    """Gives unsigned integers of `size` bytes, 1 or 2."""
    x, out = packed(x), np.empty(x.shape, f"u{size}")
    _truncate(x.ctypes.data, x.size, error, out.ctypes.data, size)
    return out


class Plan:
    """An ffconv_plan, for taps of one or two dimensions."""

    def __init__(self, taps: Array, min_snr: float, max_latency: int = 0, call_size: int = 0):
        taps = packed(taps)
        self.shape = taps.shape
        self.handle = c_void_p()
        if taps.ndim == 1:
            _check(_plan_1d(self.handle, taps.ctypes.data, taps.size, min_snr, max_latency,
                            call_size))
        else:
            _check(_plan_2d(self.handle, taps.ctypes.data, taps.shape[1], taps.shape[0], min_snr))
        # Not at exit, when a daemon thread may still be filtering.
        weakref.finalize(self, _plan_destroy, self.handle).atexit = False

    @property
    def latency(self) -> int:
        return int(_latency(self.handle))

    @property
    def snr_db(self) -> float:
        return float(_snr_db(self.handle))

    @property
    def structure(self) -> str:
        return str(_structure(self.handle).decode())

    def filter_lines(self, x: Array, out: Array, start: int, border: int) -> None:
        """Fills each row of `out` from that row's convolution, beginning at `start`."""
        _check(_lines(self.handle, self.shape[0], x.ctypes.data, x.shape[1], out.ctypes.data,
                      out.strides[0] // out.itemsize, len(x), start, out.shape[1], border))

    def filter_picture(self, x: Array, out: Array, border: int, workers: int) -> None:
        """Both are packed, with the shape (height, width, channels)."""
        height, width, channels = x.shape
        stride = width * channels * x.itemsize
        _check(_apply(self.handle, x.ctypes.data, stride, out.ctypes.data, stride, width, height,
                      channels, PIXEL_TYPES[x.dtype.char], border, workers))


class State:
    """An ffconv_stream."""

    def __init__(self, plan: Plan):
        self._handle = c_void_p()
        _check(_stream_create(self._handle, plan.handle))
        weakref.finalize(self, self._destroy, self._handle, plan).atexit = False

    @staticmethod
    def _destroy(handle: c_void_p, plan_that_must_outlive_it: Plan) -> None:
        _stream_destroy(handle)

    def process(self, x: Array, out: Array) -> None:
        _process(self._handle, x.ctypes.data, out.ctypes.data, x.size)
