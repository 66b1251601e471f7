from __future__ import annotations

from typing import Any

import numpy as np
import pytest
import scipy.signal
from cases import FLOATS, INTEGERS, Random, assert_close, disk, peak, snr
from fast_filters import _layout, signal

MODES = ["full", "same", "valid"]


def compare(name: str, a: Any, b: Any, **options: Any) -> bool:
    """False if both refuse the arguments."""
    try:
        with np.errstate(all="ignore"):
            theirs = getattr(scipy.signal, name)(a, b, **options)
    except ValueError:
        with pytest.raises(ValueError):
            getattr(signal, name)(a, b, **options)
        return False
    ours = getattr(signal, name)(a, b, **options)
    case = (name, np.shape(a), np.shape(b), options)
    if theirs.dtype.kind in "biu":
        assert ours.dtype == theirs.dtype, case
        np.testing.assert_array_equal(ours, theirs, str(case))
    else:
        theirs = theirs.astype(theirs.dtype.newbyteorder("="))
        assert_close(ours, theirs, peak(a) * peak(b) * min(np.size(a), np.size(b)) ** 0.5, case)
    return True


def random_shapes(random: Random) -> tuple[tuple[int, ...], ...]:
    ndim = random.between(1, 4)
    largest = [0, 400, 30, 8, 4][ndim]
    first = random.shape(ndim, largest)
    return first, tuple(random.pick(pair) if ndim > 1 else pair[1]
                        for pair in zip(first, random.shape(ndim, largest)))


@pytest.mark.parametrize("name", ["fftconvolve", "oaconvolve"])
def test_random_transforms_agree_with_scipy(name: str) -> None:
    random, served = Random(len(name)), 0
    for _ in range(400):
        a, b = (random.array(shape, FLOATS + ["u1", "i4", "?", "f2"])
                for shape in random_shapes(random))
        ndim = np.ndim(a)
        some = [axis - random.pick([0, ndim]) for axis in range(ndim) if random.between(0, 1)]
        axes = random.pick([None, None, some, some[::-1], random.between(-ndim, ndim)])
        served += compare(name, a, b, mode=random.pick(MODES), axes=axes)
    assert served > 200


@pytest.mark.parametrize("name", ["convolve", "correlate"])
def test_random_convolutions_agree_with_scipy(name: str) -> None:
    random, served = Random(len(name)), 0
    for _ in range(300):
        dtypes = random.pick([FLOATS + ["i2"], ["i4", "i8"]])
        a, b = (random.array(shape, dtypes) for shape in random_shapes(random))
        # SciPy's FFT is no more precise than the less precise input.
        method = random.pick(["auto", "direct", "fft"]) if "i2" not in dtypes else "direct"
        served += compare(name, a, b, mode=random.pick(MODES), method=method)
    assert served > 200


@pytest.mark.parametrize("name", ["fftconvolve", "oaconvolve", "convolve"])
@pytest.mark.parametrize("a, b", [([], [1.0]), ([1.0], []), ([], []), (2, 3.5), (2j, 3), ([1], 1),
                                  ([[1.0]], [1.0]), ([3], [1, 2])])
def test_empty_and_scalar_inputs(name: str, a: Any, b: Any) -> None:
    compare(name, a, b)


@pytest.mark.parametrize("dtype", INTEGERS + ["u8"])
@pytest.mark.parametrize("shapes", [((300,), (3,)), ((700,), (200,)), ((20, 30), (11, 9))])
def test_integers_are_exact_over_their_whole_range(dtype: Any, shapes: Any) -> None:
    generator, limits = np.random.default_rng(0), np.iinfo(dtype)
    for high in limits.max, int(limits.max ** 0.4):
        a, b = (generator.integers(max(limits.min, -high), high, shape, dtype.lstrip(">"), True)
                .astype(dtype) for shape in shapes)
        # Python's own integers are the reference.
        full = np.zeros(np.add(*shapes) - 1, object)
        for at in np.ndindex(*b.shape):
            box = tuple(slice(i, i + n) for i, n in zip(at, a.shape))
            full[box] += a.astype(object) * int(b[at])
        expected = (full % 2 ** 64).astype(np.uint64).astype(dtype)
        np.testing.assert_array_equal(signal.convolve(a, b, min_snr=20), expected)


def test_integers_at_the_limit_of_float32_are_exact() -> None:
    for taps in 3, 64, 1000:
        a, b = np.full(20000, 2 ** 16 // taps), np.ones(taps, int)
        np.testing.assert_array_equal(signal.convolve(a, b), np.convolve(a, b))


def test_booleans_give_booleans() -> None:
    a, b = Random(1).values((300,)) > 2, np.array([True, False, True, True])
    assert compare("convolve", a, b)


@pytest.mark.parametrize("first, second", [(1e-60, 1), (1e60, 1), (1e60, 1e-60), (1e-150, 1e-150),
                                           (1, 1e200)])
def test_float64_of_any_size_is_scaled(first: float, second: float) -> None:
    random = Random(2)
    for shapes in ((2000,), (300,)), ((40, 50), (9, 9)):
        a, b = first * random.values(shapes[0]), second * random.values(shapes[1])
        assert_close(signal.fftconvolve(a, b), scipy.signal.fftconvolve(a, b))
        assert_close(signal.fftconvolve(a, b, min_snr=120), scipy.signal.fftconvolve(a, b))


def test_float32_near_its_limits_is_scaled() -> None:
    a, b = Random(3).values((100000,), "f4"), np.full(300, 1 / 300, "f4")
    for scale in np.float32(1e37), np.float32(1e-35):
        expected = (np.convolve(a.astype(float), b) * float(scale)).astype("f4")
        assert_close(signal.oaconvolve(a * scale, b), expected)
        assert_close(signal.oaconvolve(a * scale, b, min_snr=120), expected)


def test_rows_of_very_different_sizes_keep_their_precision() -> None:
    random = Random(4)
    a, b = random.values((3, 500)) * [[1e-60], [1], [1e60]], random.values((1, 40))
    for row, ours in zip(a, signal.fftconvolve(a, b, axes=1)):
        assert_close(ours, np.convolve(row, b[0]))


@pytest.mark.parametrize("rows", [3, 30])
def test_each_row_may_have_its_own_filter_and_a_nan(rows: int) -> None:
    a, b = Random(9).values((rows, 200)), Random(10).values((rows, 20), "c16")
    for value in 0, np.nan:
        a[1, 100] = value
        assert_close(signal.fftconvolve(a, b, "valid", axes=1),
                     np.array([np.convolve(*pair, "valid") for pair in zip(a, b)]))


def test_non_finite_values_spoil_what_a_direct_sum_does() -> None:
    random = Random(5)
    for _ in range(60):
        a, b = random.values((random.between(50, 900),)), random.values((random.between(2, 99),))
        for values in a, a, random.pick([a, b]):
            values[random.between(0, len(values) - 1)] = random.pick([np.nan, np.inf, -np.inf, 0])
        assert_close(signal.convolve(a, b), np.convolve(a, b), 30)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("floor", [30, 60, 90])
def test_a_floor_is_met(mode: str, floor: float) -> None:
    random = Random(6)
    for a, b in [(random.values((100000,)), scipy.signal.firwin(800, 0.01, window=("kaiser", 9))),
                 (random.values((300, 300)), disk(20))]:
        ours = signal.oaconvolve(a, b, mode, min_snr=floor)
        assert snr(ours, scipy.signal.oaconvolve(a, b, mode)) > floor - 1.5


@pytest.mark.parametrize("shapes", [((300000,), (500,)), ((70, 4000), (1, 33)), ((700, 50), (5, 6)),
                                    ((4000, 20), (40, 1))])
@pytest.mark.parametrize("workers", [1, 3])
def test_work_in_pieces_gives_the_same(shapes: Any, workers: int,
                                       monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_layout, "PIECE", 3000)
    a, b = (Random(7).values(shape) for shape in shapes)
    for mode in MODES:
        assert_close(signal.fftconvolve(a, b, mode, workers=workers),
                     scipy.signal.fftconvolve(a, b, mode))


@pytest.mark.parametrize("shapes", [((900,), (333,)), ((30, 40), (21, 14))])
def test_more_taps_than_a_plan_takes(shapes: Any, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_layout, "MOST_TAPS", 100)
    a, b = (Random(8).values(shape) for shape in shapes)
    for mode in MODES:
        assert_close(signal.fftconvolve(a, b, mode), scipy.signal.fftconvolve(a, b, mode))


@pytest.mark.parametrize("error, word, arguments", [
    (NotImplementedError, "in1", {"in1": np.array([1, 2], object)}),
    (NotImplementedError, "in2", {"in2": np.ones(2, np.longdouble)}),
    (NotImplementedError, "in2", {"in2": ["a", "b"]}),
    (ValueError, "mode", {"mode": "wrap"}),
    (ValueError, "method", {"method": "quick"}),
    (ValueError, "min_snr", {"min_snr": np.nan}),
    (ValueError, "workers", {"workers": 0})])
def test_errors_name_the_argument(error: type[Exception], word: str, arguments: Any) -> None:
    arguments = {"in1": [1.0, 2.0], "in2": [1.0, 2.0], **arguments}
    with pytest.raises(error, match=word):
        signal.convolve(**arguments)
