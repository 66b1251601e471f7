"""Random arguments, and what it means to agree with SciPy."""

from __future__ import annotations

from typing import Any, Sequence, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_Item = TypeVar("_Item")

MODES = ["reflect", "constant", "nearest", "mirror", "wrap", "grid-mirror", "grid-constant",
         "grid-wrap"]
FLOATS = ["f4", "f8", ">f4", ">f8", "c8", "c16"]
INTEGERS = ["u1", "i1", "u2", "i2", ">i2", "i4", "u4", "i8"]


class Random:
    def __init__(self, seed: int):
        self.generator = np.random.default_rng(seed)

    def pick(self, items: Sequence[_Item]) -> _Item:
        return items[self.generator.integers(len(items))]

    def between(self, low: int, high: int) -> int:
        return int(self.generator.integers(low, high + 1))

    def shape(self, ndim: int, largest: int) -> tuple[int, ...]:
        return tuple(self.pick([1, 2, *[self.between(1, largest)] * 6]) for _ in range(ndim))

    def values(self, shape: tuple[int, ...], dtype: str = "f8") -> Array:
        kind = np.dtype(dtype).kind
        if kind in "biu":
            high = 2 if kind == "b" else 100
            return self.generator.integers(-high if kind == "i" else 0, high, shape).astype(dtype)
        real, imaginary = self.generator.standard_normal((2, *shape))
        return np.asarray(real + 1j * imaginary if kind == "c" else real).astype(dtype)

    def array(self, shape: tuple[int, ...], dtypes: Sequence[str]) -> Any:
        """Read-only values, laid out in any of the ways that NumPy allows, or a list."""
        x = self.values(shape, self.pick(dtypes))
        layout = self.pick(["C", "C", "Fortran", "strided", "backwards", "unaligned", "list"])
        if layout == "list":
            return x.tolist()
        if layout == "Fortran":
            x = np.asfortranarray(x)
        elif layout == "strided":
            x = np.repeat(x, 2, -1)[..., ::2]
        elif layout == "backwards":
            x = x[::-1]
        elif layout == "unaligned":
            x = np.frombuffer(b"\0" + x.tobytes(), x.dtype, offset=1).reshape(shape)
        x.flags.writeable = False
        return x


def peak(x: Any) -> float:
    sizes = np.abs(np.asarray(x).astype(complex))
    return float(sizes[np.isfinite(sizes)].max(initial=0))


def assert_close(ours: Array, theirs: Array, scale: float | None = None, case: Any = "") -> None:
    """The same shape, dtype and spoilt outputs, and the rest to float32 rounding of `scale`."""
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype), case
    error = 3e-6 * (peak(theirs) if scale is None else scale)
    for part in np.real, np.imag:
        np.testing.assert_allclose(part(ours), part(theirs), rtol=0, atol=error, err_msg=str(case))


def snr(ours: Array, theirs: Array) -> float:
    return float(10 * np.log10(np.sum(theirs ** 2.0) / (np.sum((ours - theirs) ** 2.0) + 1e-300)))


def disk(radius: int) -> Array:
    y, x = np.ogrid[-radius:radius + 1, -radius:radius + 1]
    inside = x * x + y * y <= radius * radius
    return inside / inside.sum()
