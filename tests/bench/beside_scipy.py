"""Times fast_filters beside SciPy, on float32 and one thread, and prints Markdown tables."""

from __future__ import annotations

import time
from typing import Any, Callable

import fast_filters as ff
import numpy as np
import scipy
import scipy.ndimage
import scipy.signal

Row = tuple[str, str, tuple[Any, ...], dict[str, Any], "float | None"]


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
    print(f"\n| {title} | SciPy, {unit} | ours, {unit} | times as fast | SNR, dB |")
    print("|---|--:|--:|--:|--:|")
    for label, function, arguments, options, floor in rows:
        module, name = function.split(".")

        def theirs(arguments: tuple[Any, ...] = arguments) -> Any:
            return getattr(getattr(scipy, module), name)(*arguments, **options)

        def ours() -> Any:
            if plans_anew:
                ff.forget_plans()
            return getattr(getattr(ff, module), name)(*arguments, **options, min_snr=floor)

        truth = theirs((arguments[0].astype(float), np.float64(arguments[1])))
        snr = 10 * np.log10(np.sum(truth ** 2) / np.sum((ours() - truth) ** 2))
        del truth
        peer, own = best_seconds([theirs, ours], *((4, 1) if plans_anew else (9, 20)))
        quality = "exact" if floor is None else f"`min_snr={floor}`"
        print(f"| `{name}`, {label}, {quality} | {peer * per_second:.0f} | {own * per_second:.1f} "
              f"| {peer / own:.1f} | {snr:.0f} |", flush=True)


def rows_for(samples: int, side: int, sigmas: list[int], disks: list[int], taps: list[int]
             ) -> list[Row]:
    def noise(*shape: int) -> Any:
        return np.random.default_rng(shape).standard_normal(shape, np.float32)

    def disk(width: int) -> Any:
        y, x = np.indices((width, width)) - width // 2
        return (np.hypot(x, y) <= width // 2).astype(np.float32)

    sound, picture, same = noise(samples), noise(side, side), {"mode": "same"}
    low_pass = scipy.signal.firwin(801, 0.01, window=("kaiser", 10)).astype(np.float32)
    rows: list[Row] = [(f"{samples:,} samples, {count:,} taps of noise", "signal.oaconvolve",
                        (sound, noise(count)), same, None) for count in taps]
    rows += [(f"{samples:,} samples, a low-pass of 801 taps", "signal.oaconvolve",
              (sound, low_pass), same, 80)]
    rows += [(f"{side}², a disk {width} wide, {mode}", "signal.fftconvolve", (picture, disk(width)),
              {"mode": mode}, None) for width in disks for mode in ("same", "full")]
    rows += [(f"{side}², sigma {sigma}", "ndimage.gaussian_filter", (picture, sigma), {}, floor)
             for sigma in sigmas for floor in (None, 50)]
    return rows


if __name__ == "__main__":
    print(f"SciPy {scipy.__version__}, NumPy {np.__version__}")
    print_table("Python, planning included",
                rows_for(10 ** 7, 2048, sigmas=[20], disks=[121], taps=[801, 50000]), True)
    print_table("Python, small and repeated",
                rows_for(1000, 32, sigmas=[2, 20], disks=[9, 121], taps=[31, 801, 50000]), False)
