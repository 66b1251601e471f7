"""Times fast_filters beside SciPy, on float32 and one thread, and prints Markdown tables."""

from __future__ import annotations

import time
from typing import Any, Callable, NamedTuple

import fast_filters as ff
import numpy as np
import scipy
import scipy.ndimage
import scipy.signal


class Row(NamedTuple):
    label: str
    function: str
    data: Any
    filter: Any  # taps, or a sigma
    options: dict[str, Any]
    floor: float | None = None

    def run(self, package: Any, **more: Any) -> Any:
        module, name = self.function.split(".")
        return getattr(getattr(package, module), name)(self.data, self.filter, **self.options,
                                                       **more)

    def cropped(self, floor: float) -> Row:
        """With the shortest middle part of the filter that meets the floor."""
        is_blur = np.ndim(self.filter) == 0
        taps = self.filter
        if is_blur:
            taps = np.exp(-0.5 * (np.arange(-4 * taps, 4 * taps + 1) / taps) ** 2)
        energy, middle = taps.astype(float) ** 2, len(taps) // 2
        kept = (2 * np.cumsum(energy[middle:]) - energy[middle]) / energy.sum()
        radius = int(np.argmax(1 - kept ** self.data.ndim <= 10 ** (-floor / 10)))
        if is_blur:
            return self._replace(options={"radius": radius})
        return self._replace(filter=taps[middle - radius:middle + radius + 1])


def best_seconds(calls: list[Callable[[], object]], rounds: int, repeats: int) -> list[float]:
    """The calls take turns, so that a busy spell hits them alike."""
    best = [np.inf] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            for _ in range(repeats):
                call()
            best[index] = min(best[index], (time.perf_counter() - start) / repeats)
    return best


def print_table(title: str, rows: list[Row], plans_anew: bool) -> None:
    unit, per_second = ("ms", 1e3) if plans_anew else ("µs", 1e6)
    print(f"\n| {title} | SciPy, {unit} | ours, {unit} | SNR, dB | times SciPy "
          "| times SciPy, cropped to the floor |\n|---|--:|--:|--:|--:|--:|")
    for row in rows:
        def ours() -> Any:
            if plans_anew:
                ff.forget_plans()
            return row.run(ff, min_snr=row.floor)

        truth = row._replace(data=row.data.astype(float), filter=np.float64(row.filter)).run(scipy)
        snr = 10 * np.log10(np.sum(truth ** 2) / np.sum((ours() - truth) ** 2))
        del truth
        calls = [ours, lambda: row.run(scipy)]
        if row.floor is not None:
            shorter = row.cropped(row.floor)
            calls.append(lambda: shorter.run(scipy))
        own, peer, *cropped = best_seconds(calls, *((4, 1) if plans_anew else (15, 20)))
        quality = "exact" if row.floor is None else f"`min_snr={row.floor}`"
        print(f"| `{row.function.split('.')[1]}`, {row.label}, {quality} | {peer * per_second:.0f} "
              f"| {own * per_second:.1f} | {snr:.0f} | {peer / own:.1f} "
              f"| {''.join(f'{each / own:.1f}' for each in cropped)} |", flush=True)


def rows_for(samples: int, side: int, sigmas: list[int], disks: list[int], taps: list[int]
             ) -> list[Row]:
    def noise(*shape: int) -> Any:
        return np.random.default_rng(shape).standard_normal(shape, np.float32)

    def disk(width: int) -> Any:
        y, x = np.indices((width, width)) - width // 2
        return (np.hypot(x, y) <= width // 2).astype(np.float32)

    sound, picture, same = noise(samples), noise(side, side), {"mode": "same"}
    low_pass = scipy.signal.firwin(801, 0.01, window=("kaiser", 10)).astype(np.float32)
    rows = [Row(f"{samples:,} samples, {count:,} taps of noise", "signal.oaconvolve", sound,
                noise(count), same) for count in taps]
    rows += [Row(f"{samples:,} samples, a low-pass of 801 taps", "signal.oaconvolve", sound,
                 low_pass, same, 80)]
    rows += [Row(f"{side}², a disk {width} wide, {mode}", "signal.fftconvolve", picture,
                 disk(width), {"mode": mode}) for width in disks for mode in ("same", "full")]
    rows += [Row(f"{side}², sigma {sigma}", "ndimage.gaussian_filter", picture, sigma, {}, floor)
             for sigma in sigmas for floor in (None, 50)]
    return rows


if __name__ == "__main__":
    print(f"SciPy {scipy.__version__}, NumPy {np.__version__}")
    print_table("Python, planning included",
                rows_for(10 ** 7, 2048, sigmas=[20], disks=[121], taps=[801, 50000]), True)
    print_table("Python, small and repeated",
                rows_for(1000, 32, sigmas=[2, 20], disks=[9, 121], taps=[31, 801, 50000]), False)
