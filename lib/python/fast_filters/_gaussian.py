"""A Gaussian blur as passes, each along one axis or two."""

from __future__ import annotations

import math
import operator
from numbers import Integral
from typing import NamedTuple

import numpy as np

from ._kernel import Kernel, recent
from ._native import MOST_CHANNELS, Array
from ._window import Window


class Bell(NamedTuple):
    sigma: float
    order: int
    radius: int

    def taps(self) -> Array:
        t = np.arange(-self.radius, self.radius + 1) / self.sigma
        bell: Array = np.exp(-t * t / 2)
        bell /= bell.sum()
        # Each derivative is the bell times the next Hermite polynomial.
        previous, current = 0 * bell, bell
        for order in range(self.order):
            previous, current = current, -(t * current + order * previous / self.sigma) / self.sigma
        return current


def bell_of(sigma: float, order: int, radius: int | None, truncate: float) -> Bell:
    if radius is None:
        radius = int(truncate * float(sigma) + 0.5)
    if not isinstance(radius, Integral) or radius < 0:
        raise ValueError(f"radius must be a whole number that is not negative, but is {radius}")
    if operator.index(order) < 0:
        raise ValueError(f"order cannot be negative, but is {order}")
    return Bell(float(sigma), int(order), int(radius))


class Pass(NamedTuple):
    window: Window
    bells: tuple[Bell, ...]

    def kernel(self, floor: float) -> Kernel:
        def make() -> Kernel:
            taps = [bell.taps() for bell in self.bells]
            return Kernel(np.outer(*taps) if len(taps) == 2 else taps[0], floor)

        return recent.get((self.bells, floor), make)


def pass_along(axis: int, size: int, bell: Bell, border: int) -> Pass:
    return Pass(Window((axis,), (bell.radius,), (size,), border), (bell,))


def joined(passes: list[Pass], shape: tuple[int, ...]) -> list[Pass]:
    """Makes one pass of the last two, where they run over pictures that lie whole in memory."""
    if len(passes) < 2:
        return passes
    *others, (down, first), (across, second) = sorted(passes)
    taps = (2 * first[0].radius + 1) * (2 * second[0].radius + 1)
    if (down.border != across.border or down.axes[0] + 1 != across.axes[0]
            or math.prod(shape[across.axes[0] + 1:]) > MOST_CHANNELS
            or taps > max(1 << 17, math.prod(shape) // 4)):
        return passes
    window = Window(down.axes + across.axes, down.start + across.start,
                    down.lengths + across.lengths, down.border)
    return [*others, Pass(window, first + second)]
