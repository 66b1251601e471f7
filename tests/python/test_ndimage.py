from __future__ import annotations

import inspect
from typing import Any

import numpy as np
import pytest
import scipy.ndimage
from cases import FLOATS, INTEGERS, MODES, Array, Random, assert_close, disk, peak, snr
from fast_filters import _layout, ndimage


def both(name: str, *arguments: Any, **options: Any) -> tuple[Array, Array]:
    return (getattr(ndimage, name)(*arguments, **options),
            getattr(scipy.ndimage, name)(*arguments, **options))


def spoil(random: Random, x: Array) -> Array:
    for _ in range(random.between(1, 4)):
        x.flat[random.between(0, x.size - 1)] = random.pick([np.nan, np.inf, -np.inf])
    return x


def random_call(random: Random, name: str, dtypes: list[str], weight_dtypes: list[str]
                ) -> tuple[Any, Any, dict[str, Any]]:
    ndim = random.between(1, 4)
    shape = random.shape(ndim, [0, 400, 40, 18, 5][ndim])
    options: dict[str, Any] = {"mode": random.pick(MODES), "cval": random.pick([0, 0, 3, -2])}
    if name.endswith("1d"):
        sizes = random.shape(1, 60)
        options["axis"] = random.between(-ndim, ndim - 1)
    else:
        # SciPy's N-d filters misread the reflected border beyond a few lengths of the input.
        sizes = tuple(min(size, 3 * most) for size, most
                      in zip(random.shape(ndim, [0, 150, 14, 5, 3][ndim]), shape))
    origin = [random.pick([0, random.between(-(size // 2), (size - 1) // 2)]) for size in sizes]
    options["origin"] = origin[0] if name.endswith("1d") else origin
    return random.array(shape, dtypes), random.array(sizes, weight_dtypes), options


WEIGHTED = ["convolve", "correlate", "convolve1d", "correlate1d"]


@pytest.mark.parametrize("name", WEIGHTED)
def test_random_floats_agree_with_scipy(name: str) -> None:
    random = Random(len(name))
    for _ in range(250):
        x, weights, options = random_call(random, name, FLOATS, FLOATS + ["i4", "?"])
        if np.iscomplexobj(x):
            options["cval"] += random.pick([0, 2j])
        elif not np.iscomplexobj(weights):
            options["output"] = random.pick([None, None, np.float32, float, "float32"])
        scale = max(peak(x), 3) * peak(weights) * np.size(weights) ** 0.5
        assert_close(*both(name, x, weights, **options), scale, (np.shape(x), weights, options))


@pytest.mark.parametrize("name", WEIGHTED)
def test_random_integers_equal_scipy(name: str) -> None:
    random = Random(len(name))
    for _ in range(150):
        x, weights, options = random_call(random, name, INTEGERS, ["i1", "u1", "?"])
        # Eighths have no rounding error in SciPy either, so truncation has one right answer.
        weights = np.sign(np.asarray(weights, int)) / 8 if random.between(0, 1) else weights
        ours, theirs = both(name, x, weights, output=random.pick([None, np.int32]), **options)
        assert ours.dtype == theirs.dtype
        np.testing.assert_array_equal(ours, theirs, str((np.shape(x), weights, options)))


@pytest.mark.parametrize("name", WEIGHTED)
def test_non_finite_values_spoil_what_they_spoil_in_scipy(name: str) -> None:
    random = Random(len(name))
    for _ in range(100):
        x, weights, options = random_call(random, name, ["f4", "f8", "c16"], ["f8"])
        x, weights = spoil(random, np.array(x)), np.array(weights)
        weights[np.abs(weights) < 0.3] = 0
        options["cval"] = random.pick([0, 1, np.nan, np.inf])
        assert_close(*both(name, x, weights, **options), 30, (x.shape, weights, options))


def random_blur(random: Random, dtypes: list[str]) -> tuple[Any, dict[str, Any]]:
    ndim = random.between(1, 4)
    x = random.array(random.shape(ndim, [0, 500, 60, 20, 6][ndim]), dtypes)

    def one_or_each(*items: Any) -> Any:
        return random.pick([random.pick(items), [random.pick(items) for _ in range(ndim)]])

    return x, {"sigma": one_or_each(0, 0.4, 1, 2.5, 7, 30), "order": one_or_each(0, 0, 0, 1, 2, 3),
               "mode": one_or_each(*MODES), "cval": random.pick([0, 2.5]),
               "truncate": random.pick([4.0, 4.0, 1.3, 6]),
               "radius": one_or_each(None, None, None, 0, 3, 20)}


def gain_of(options: dict[str, Any], ndim: int) -> float:
    orders, sigmas = (np.broadcast_to(options[name], ndim) for name in ("order", "sigma"))
    return float(np.prod(np.where(sigmas == 0.4, 4.0 ** orders, 1)))


def test_random_blurs_agree_with_scipy() -> None:
    random = Random(1)
    for index in range(400):
        x, options = random_blur(random, FLOATS)
        x = spoil(random, np.array(x)) if index % 4 == 0 else x
        assert_close(*both("gaussian_filter", x, **options), 4 * gain_of(options, np.ndim(x)),
                     (np.shape(x), options))


def test_blurs_along_one_axis_agree_with_scipy() -> None:
    x = Random(2).values((30, 20, 17))
    for axis, order in np.ndindex(3, 6):
        assert_close(*both("gaussian_filter1d", x, 2.0, axis - 1, order))


@pytest.mark.parametrize("dtype", ["u1", "i2", "u2"])
def test_integer_blurs_are_truncated_like_scipy(dtype: Any) -> None:
    x = np.random.default_rng(3).integers(max(-250, np.iinfo(dtype).min), 250, (90, 80, 3), dtype)
    for sigma in (1, 1, 0), (6, 3, 0), 1.5:
        ours, theirs = both("gaussian_filter", x, sigma)
        assert ours.dtype == theirs.dtype
        assert np.abs(ours.astype(int) - theirs).max() <= 1
        assert np.mean(ours != theirs) < 0.003


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", "u2", "i4", "u4", "i8", "u8"])
@pytest.mark.parametrize("floor", [None, 50])
def test_white_does_not_wrap_to_black(dtype: str, floor: float | None) -> None:
    white = 1 if dtype == "?" else np.iinfo(dtype).max
    blurred = ndimage.gaussian_filter(np.full((70, 90), white, dtype), 9, min_snr=floor)
    assert blurred.dtype == dtype
    assert int(blurred.min()) >= white - int(white * (1e-6 if floor is None else 1 / 500))


def test_axes_leave_the_others_alone() -> None:
    random = Random(4)
    x, weights = random.values((9, 10, 11)), random.values((3, 4))
    assert_close(ndimage.gaussian_filter(x, (1, 2), axes=(-1, 0), mode=("wrap", "mirror")),
                 scipy.ndimage.gaussian_filter(x, (2, 0, 1), mode=("mirror", "wrap", "wrap")))
    assert_close(ndimage.convolve(x, weights, axes=(2, 0), origin=(-2, 1)),
                 scipy.ndimage.convolve(x, weights[:, None, :], origin=(1, 0, -2)))
    if "axes" in inspect.signature(scipy.ndimage.convolve).parameters:
        assert_close(*both("convolve", x, weights, axes=(2, 0), origin=(-2, 1)))
        assert_close(*both("correlate", x[0], weights, axes=(1, 0), origin=(1, -2)))


def test_output_may_be_any_array_even_the_input() -> None:
    x = Random(5).values((40, 50))
    expected = scipy.ndimage.gaussian_filter(x, 2)
    strided = np.zeros((50, 80))[:, ::2].T
    assert ndimage.gaussian_filter(x, 2, output=strided) is strided
    assert ndimage.gaussian_filter(x, 2, output=x) is x
    assert_close(strided, expected)
    assert_close(x, expected)
    with pytest.warns(UserWarning, match="complex"):
        assert ndimage.convolve([1j, 2], [1, 1], output=np.float32).dtype == np.complex64


def test_empty_and_scalar_inputs() -> None:
    assert_close(*both("gaussian_filter", np.zeros((0, 5)), 2))
    assert_close(*both("convolve", np.zeros((4, 0), "f4"), np.ones((3, 3))))
    assert_close(*both("gaussian_filter", 3.0, 2))
    x = np.arange(3.0)
    assert not np.shares_memory(ndimage.gaussian_filter(x, 0), x)


@pytest.mark.parametrize("scale", [1e-300, 1e-60, 1e60, 1e300])
@pytest.mark.parametrize("floor", [None, 120])
def test_float64_of_any_size_is_scaled(scale: float, floor: float | None) -> None:
    x = Random(6).values((60, 70)) * scale
    assert_close(ndimage.gaussian_filter(x, 3, min_snr=floor), scipy.ndimage.gaussian_filter(x, 3))
    assert_close(ndimage.convolve(x, disk(9), min_snr=floor), scipy.ndimage.convolve(x, disk(9)))


def test_hot_pixels_leave_distant_ones_precise() -> None:
    random = Random(7)
    x, weights = random.values((150, 150), "f4"), random.values((21, 21))
    x[20, 20], x[100, 30] = -9e30, 1e12
    ours, theirs = both("convolve", x, weights)
    for part in np.s_[:40, :40], np.s_[80:120, :60], np.s_[:, 41:]:
        assert_close(ours[part], theirs[part])


def test_black_stays_black_and_nothing_turns_negative() -> None:
    x = np.zeros((200, 200))
    x[50:70, 60:90] = 1
    weights = np.abs(Random(8).values((25, 25)))
    for ours, theirs in both("convolve", x, weights), both("gaussian_filter", x, 12):
        assert ours.min() == 0
        np.testing.assert_array_equal(ours > 0, theirs > 0)
        assert_close(ours, theirs)


@pytest.mark.parametrize("mode", MODES[:5])
@pytest.mark.parametrize("shape, sigma", [((400, 400), 5), ((200, 200, 3), (4, 3, 0)),
                                          ((40, 40, 40), 2), ((9000,), 9)])
def test_a_floor_is_met(mode: str, shape: tuple[int, ...], sigma: Any) -> None:
    x = Random(9).values(shape, "f4")
    for floor in 30, 60:
        ours = ndimage.gaussian_filter(x, sigma, mode=mode, min_snr=floor)
        assert snr(ours, scipy.ndimage.gaussian_filter(x, sigma, mode=mode)) > floor - 1.5


def test_a_floor_on_a_photograph_rounds() -> None:
    x = np.random.default_rng(10).integers(0, 256, (150, 170, 3), "u1")
    ours = ndimage.gaussian_filter(x, (5, 5, 0), min_snr=50)
    assert ours.dtype == "u1"
    assert np.abs(ours - scipy.ndimage.gaussian_filter(x, (5, 5, 0), output=float)).max() < 1


@pytest.mark.parametrize("mode", MODES[:5])
def test_work_in_pieces_gives_the_same(mode: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_layout, "PIECE", 1000)
    monkeypatch.setattr(_layout, "_LONGEST_BORDERED_LINE", 4000)
    for shape in (900, 30), (3000,), (5000,):
        assert_close(*both("gaussian_filter", Random(11).values(shape), 2, mode=mode))


@pytest.mark.parametrize("word, name, arguments", [
    ("origin", "convolve", {"weights": np.ones((3, 4)), "origin": (0, 2)}),
    ("origin", "correlate", {"weights": np.ones((3, 4)), "origin": (0, 0, 0)}),
    ("weights", "convolve", {"weights": np.ones(3)}),
    ("weights", "convolve", {"weights": np.ones((0, 3))}),
    ("mode", "convolve", {"weights": np.ones((3, 3)), "mode": "full"}),
    ("mode", "convolve", {"weights": np.ones((3, 3)), "mode": ("wrap", "wrap")}),
    ("output", "convolve", {"weights": np.ones((3, 3)), "output": np.ones(5)}),
    ("output", "convolve", {"weights": np.ones((3, 3), complex), "output": np.ones((5, 5))}),
    ("cval", "convolve", {"weights": np.ones((3, 3), complex), "cval": 1j}),
    ("axis|axes", "convolve1d", {"weights": np.ones(3), "axis": 2}),
    ("sigma", "gaussian_filter", {"sigma": (1, 2, 3)}),
    ("order", "gaussian_filter", {"sigma": 1, "order": -1}),
    ("radius", "gaussian_filter", {"sigma": 1, "radius": 1.5})])
def test_errors_are_scipys_and_name_the_argument(word: str, name: str, arguments: Any) -> None:
    with pytest.raises(Exception) as theirs:
        getattr(scipy.ndimage, name)(np.ones((5, 5)), **arguments)
    with pytest.raises(theirs.type, match=word):
        getattr(ndimage, name)(np.ones((5, 5)), **arguments)
