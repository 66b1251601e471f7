"""Taps with their plans, and the memory of the recent ones."""

from __future__ import annotations

import math
import threading
from collections import OrderedDict
from functools import cached_property, lru_cache
from typing import Callable, Hashable, TypeVar

import numpy as np

from ._arguments import EXACT
from ._native import Array, Plan, packed, survey
from ._window import centred

_Made = TypeVar("_Made")


def exponent_of(peak: float, leeway: int) -> int:
    """The power of two to divide by, or 0 if the peak is within 2 ** leeway of 1."""
    exponent = math.frexp(peak)[1]
    return exponent if abs(exponent) > leeway else 0


@lru_cache(maxsize=64)
def _axes_to_centre(shape: tuple[int, ...], start: tuple[int, ...], sizes: tuple[int, ...]
                    ) -> tuple[list[int], tuple[int, ...]]:
    """With the input's sizes, as far as they matter: only where the taps outreach them."""
    axes = [axis for axis, taps in enumerate(shape)
            if start[axis] != (taps - 1) // 2 or taps > 2 * sizes[axis]]
    return axes, tuple(min(size, 2 * taps + abs(at)) for size, taps, at in zip(sizes, shape, start))


class Kernel:
    """Real taps and a floor on the SNR. Plans hold the taps divided by 2 ** exponent."""

    def __init__(self, taps: Array, min_snr: float = EXACT, exponent: int | None = None):
        self.taps = packed(taps, np.float64)
        self.min_snr = min_snr
        self.exact = min_snr == EXACT
        found = survey(self.taps)
        self.finite = bool(found.finite)
        self.nonnegative = bool(found.low >= 0)
        self.exponent = exponent_of(found.peak, 30) if exponent is None else exponent
        # A Filter's one plan, which then serves every shape of input.
        self.only_plan: Plan | None = None
        self._derived: dict[Hashable, object] = {}

    @cached_property
    def greatest_gain(self) -> float:
        return float(np.abs(self.taps).sum())

    @cached_property
    def integral(self) -> bool:
        return self.greatest_gain < 2 ** 62 and bool((self.taps == np.rint(self.taps)).all())

    def derived(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        """What `make` returns, kept for a few keys."""
        made = self._derived.get(key)
        if made is None:
            if len(self._derived) >= 8:
                self._derived.clear()
            made = self._derived[key] = make()
        return made  # type: ignore[return-value]

    def part(self, taps: Array) -> Kernel:
        """Other taps at the same scale and floor."""
        return Kernel(taps, self.min_snr, self.exponent)

    def plan(self, max_latency: int = 0, call_size: int = 0) -> Plan:
        def make() -> Plan:
            taps = np.ldexp(self.taps, -self.exponent) if self.exponent else self.taps
            return Plan(taps, self.min_snr, max_latency, call_size)

        return self.only_plan or self.derived((max_latency, call_size), make)

    def centred(self, start: tuple[int, ...], sizes: tuple[int, ...], border: int) -> Kernel:
        """The kernel that gives an output of the input's size from its middle tap."""
        axes, sizes = _axes_to_centre(self.taps.shape, start, sizes)
        if self.only_plan or not axes:
            return self

        def make() -> Kernel:
            taps = self.taps
            for axis in axes:
                taps = centred(taps, axis, start[axis], sizes[axis], border)
            return self.part(taps)

        return self.derived((start, sizes, border), make)


class _Recent:
    """Kernels by a key. The longest unused go once all of them have too many taps."""

    _MOST_TAPS = 1 << 22
    _OVERHEAD = 1 << 14  # the memory of a short filter's plan, in taps

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._kernels: OrderedDict[Hashable, Kernel] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], Kernel]) -> Kernel:
        with self._lock:
            kernel = self._kernels.get(key)
            if kernel is not None:
                self._kernels.move_to_end(key)
                return kernel
        kernel = make()
        with self._lock:
            self._kernels[key] = kernel
            held = sum(kept.taps.size + self._OVERHEAD for kept in self._kernels.values())
            # Two always stay, for the two axes of a wide blur or the two parts of complex taps.
            while held > self._MOST_TAPS and len(self._kernels) > 2:
                held -= self._kernels.popitem(last=False)[1].taps.size + self._OVERHEAD
        return kernel

    def clear(self) -> None:
        with self._lock:
            self._kernels.clear()


recent = _Recent()


def kernel_of(taps: Array, min_snr: float = EXACT) -> Kernel:
    key = (taps.tobytes(), taps.dtype, taps.shape, min_snr)
    return recent.get(key, lambda: Kernel(taps.astype(np.float64, order="C"), min_snr))


def forget_plans() -> None:
    """Frees the plans that the functions of `signal` and `ndimage` remember."""
    recent.clear()
