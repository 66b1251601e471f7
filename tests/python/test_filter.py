from __future__ import annotations

import doctest
import gc
import importlib
import inspect
import itertools
import pickle
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import fast_filters as ff
import numpy as np
import pytest
import scipy.ndimage
import scipy.signal
from cases import Random, assert_close, disk, snr
from fast_filters import _kernel, _layout, _native

LOW_PASS = scipy.signal.firwin(801, 0.01, window=("kaiser", 9))


@pytest.fixture
def plans(monkeypatch: pytest.MonkeyPatch) -> list[Any]:
    """The arguments of each plan that is made."""
    made = []

    def plan(*arguments: Any) -> _native.Plan:
        made.append(arguments)
        return _native.Plan(*arguments)

    ff.forget_plans()
    monkeypatch.setattr(_kernel, "Plan", plan)
    return made


@pytest.mark.parametrize("dtype", ["f4", "f8", "c8", "i2"])
def test_a_filter_gives_the_start_of_the_convolution(dtype: str) -> None:
    random = Random(1)
    taps = random.values((70,))
    exact = ff.Filter(taps)
    for shape, axis in ((0,), 0), ((5,), 0), ((40000,), 0), ((3, 200), -1), ((200, 30), 0):
        x = random.values(shape, dtype)
        expected = scipy.signal.lfilter(taps, [1, 0], x, axis) if x.size else x
        assert_close(exact(x, axes=axis), expected.astype("f8" if dtype == "i2" else dtype))


def test_a_2d_filter_keeps_the_size() -> None:
    random = Random(2)
    taps, x = random.values((6, 9)), random.values((40, 30, 5))
    assert_close(ff.Filter(taps)(x), scipy.signal.fftconvolve(x, taps[..., None], "same"))
    assert_close(ff.Filter(taps)(x, axes=(1, 2), mode="nearest"),
                 scipy.ndimage.convolve(x, taps[None], mode="nearest", origin=(0, -1, 0)))


def test_a_floor_is_met_and_reported() -> None:
    x, fast = Random(3).values((200000,)), ff.Filter(LOW_PASS, min_snr=60)
    assert fast.snr_db >= 60
    assert snr(fast(x), scipy.signal.oaconvolve(x, LOW_PASS)[:len(x)]) == pytest.approx(
        fast.snr_db, abs=2)
    assert fast.structure != ff.Filter(LOW_PASS).structure


@pytest.mark.parametrize("floor, latency", [(None, 0), (None, 63), (70, 63), (70, 5000)])
def test_a_stream_is_the_filter_delayed(floor: float | None, latency: int) -> None:
    random = Random(4)
    x = random.values((30000,), "f4")
    stream = ff.Filter(LOW_PASS, floor, max_latency=latency, call_size=256).stream()
    gc.collect()
    assert 0 <= stream.latency <= latency
    expected = np.convolve(x, LOW_PASS)[:len(x) - stream.latency]
    for _ in range(2):
        cuts = sorted([0, *(random.between(0, len(x)) for _ in range(200))])
        y = np.concatenate([stream.process(block) for block in np.split(x, cuts)])
        assert y.dtype == "f4"
        assert snr(y[stream.latency:], expected) > (floor or 110) - 1.5
        stream.reset()


def test_a_stream_follows_float64_from_tiny_to_huge() -> None:
    random = Random(5)
    taps = random.values((90,)) * 1e-50
    blocks = [random.values((300,)) * scale for scale in (1e-60, 1e-60, 1, 1e60, 0, 0, 1e-60)]
    stream = ff.Filter(taps, max_latency=0).stream()
    expected = np.split(np.convolve(np.concatenate(blocks), taps)[:2100], 7)
    ours = [stream.process(block) for block in blocks]
    for index in 0, 1, 2, 3, 4, 6:
        assert_close(ours[index], expected[index])


@pytest.mark.parametrize("taps", [LOW_PASS, disk(12)])
def test_a_filter_survives_pickling(taps: Any) -> None:
    original = ff.Filter(taps, 50, max_latency=0)
    copy = pickle.loads(pickle.dumps(original))
    x = Random(6).values((60, 900))
    assert (copy.structure, copy.snr_db) == (original.structure, original.snr_db)
    np.testing.assert_array_equal(copy(x), original(x))


def test_a_filter_plans_once(plans: list[Any]) -> None:
    for taps in LOW_PASS, disk(12):
        once = ff.Filter(taps)
        for shape in (3, 5), (100, 2000), (20, 20, 20):
            once(np.ones(shape))
    assert len(plans) == 2


def test_a_loop_over_frames_plans_once(plans: list[Any]) -> None:
    random, taps = Random(7), disk(5)
    for _ in range(3):
        frame = random.values((64, 64))
        ff.ndimage.gaussian_filter(frame, 3)
        ff.ndimage.convolve(frame, taps.copy(), origin=1)
        ff.signal.oaconvolve(frame.ravel(), LOW_PASS, min_snr=60)
    assert len(plans) == 3


def test_taps_that_change_in_place_get_a_new_plan() -> None:
    x, taps = np.arange(100.0), np.ones(5)
    once, before = ff.Filter(taps), ff.signal.convolve(x, taps)
    taps[2] = 7
    assert_close(ff.signal.convolve(x, taps), np.convolve(x, taps))
    assert_close(once(x), before[:100])


def test_old_plans_are_dropped(plans: list[Any]) -> None:
    for tap in [*range(2, 400), 399, 2]:
        ff.signal.convolve(np.ones(9), [1.0, tap])
    assert len(plans) == 399


def test_threads_share_filters_and_remembered_plans() -> None:
    shared, signals = ff.Filter(LOW_PASS), Random(8).values((16, 20000))
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda x: (shared(x), ff.signal.oaconvolve(x, LOW_PASS)), signals)
    for x, (first, second) in zip(signals, results):
        assert_close(second, scipy.signal.oaconvolve(x, LOW_PASS))
        assert_close(first, second[:len(x)])


@pytest.mark.parametrize("method, shape, workers", [
    ("filter_lines", (2000000,), 1), ("filter_lines", (2000000,), 2),
    ("filter_picture", (20000, 100), 1)])
def test_ctrl_c_stops_long_work(method: str, shape: tuple[int, ...], workers: int,
                                monkeypatch: pytest.MonkeyPatch) -> None:
    calls, real, x = [], getattr(_native.Plan, method), np.ones(shape, "f4")
    numbers = itertools.count()

    def interrupted_once(*arguments: Any) -> None:
        calls.append(arguments[2].size)
        if next(numbers) == 2:
            signal.raise_signal(signal.SIGINT)
        time.sleep(0.01)  # as a long piece would take
        real(*arguments)

    monkeypatch.setattr(_layout, "PIECE", 2000)
    monkeypatch.setattr(_native.Plan, method, interrupted_once)
    # A shell's background jobs start with the signal ignored.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        ff.ndimage.gaussian_filter(x, 1, workers=workers)
    signal.signal(signal.SIGINT, handler)
    assert sum(calls) < x.size / 2


@pytest.mark.parametrize("error, word, arguments", [
    (ValueError, "taps", {"taps": []}),
    (ValueError, "not a number", {"taps": [1, np.nan]}),
    (ValueError, "max_latency", {"taps": [1], "max_latency": -1}),
    (NotImplementedError, "taps", {"taps": [1j]}),
    (NotImplementedError, "taps", {"taps": np.ones((2, 2, 2))})])
def test_errors_name_the_cause(error: type[Exception], word: str, arguments: Any) -> None:
    with pytest.raises(error, match=word):
        ff.Filter(**arguments)


@pytest.mark.parametrize("name", ["", ".signal", ".ndimage", "._filter"])
def test_the_docstrings_examples_run(name: str) -> None:
    failed, tried = doctest.testmod(importlib.import_module("fast_filters" + name))
    assert tried > 0 and failed == 0


@pytest.mark.parametrize("module", ["signal", "ndimage"])
def test_arguments_and_defaults_are_scipys(module: str) -> None:
    for name in getattr(ff, module).__all__:
        function = getattr(getattr(ff, module), name)
        ours, theirs = ([(each.name, each.kind, each.default)
                         for each in inspect.signature(signed).parameters.values()]
                        for signed in (function, getattr(getattr(scipy, module), name)))
        assert ours[:len(theirs)] == theirs
        assert "float32" in function.__doc__
