"""Drops files on the web page in Chromium, and compares what it shows and plays with SciPy."""

from __future__ import annotations

import io
import os
import shutil
from pathlib import Path
from typing import Any, Iterator

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage, signal
from scipy.io import wavfile
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.wait import WebDriverWait

DROP = """
const [id, name, bytes] = arguments;
const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
document.getElementById(id).dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
"""
LISTEN = """
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function () {
  window.heard = [0, 1].map((i) => Array.from(this.buffer.getChannelData(i)));
  this.onended = () => (window.ended = true);
  start.call(this);
};
"""
LOOK = """
const canvas = document.getElementById("blurred");
return Array.from(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data);
"""


@pytest.fixture(scope="module")
def browser() -> Iterator[Any]:
    options = webdriver.ChromeOptions()
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
             "disable-background-networking", "disable-component-update"]
    for flag in flags + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument("--" + flag)
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser: Any) -> Iterator[Any]:
    browser.get(Path(os.environ["FF_WEB_PAGE"]).as_uri())
    yield browser
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def wait_for(page: Any, status: str, words: str) -> None:
    WebDriverWait(page, 60).until(lambda _: words in page.find_element("id", status).text)


def wav(samples: Any) -> list[int]:
    file = io.BytesIO()
    wavfile.write(file, 48000, samples.astype(np.float32))
    return list(file.getvalue())


def test_a_dropped_picture_is_blurred(page: Any) -> None:
    blocks = np.random.default_rng(1).integers(0, 256, (6, 9, 3), np.uint8)
    picture, file = blocks.repeat(20, 0).repeat(19, 1), io.BytesIO()
    Image.fromarray(picture).save(file, "PNG")
    page.execute_script(DROP, "picture", "blocks.png", list(file.getvalue()))
    wait_for(page, "picture-status", "Blurred 171 × 120")
    for sigma in 8, 9:
        shown = np.reshape(page.execute_script(LOOK), (120, 171, 4))
        expected = ndimage.gaussian_filter(picture, (sigma, sigma, 0), output=float)
        assert np.abs(shown[..., :3] - expected).max() < 1.5
        assert shown[..., 3].min() == 255
        page.find_element("id", "sigma").send_keys(webdriver.Keys.RIGHT)


def test_a_sound_is_played_through_a_dropped_response(page: Any) -> None:
    generator = np.random.default_rng(2)
    sound = generator.uniform(-0.5, 0.5, (6000, 1))
    response = generator.uniform(-1, 1, (5000, 2)) * np.exp(-np.arange(5000) / 900)[:, None]
    page.execute_script(LISTEN)
    page.execute_script(DROP, "sound", "noise.wav", wav(sound))
    wait_for(page, "sound-status", "drop a response")
    page.execute_script(DROP, "response", "room.wav", wav(response))
    wait_for(page, "sound-status", "5000 taps")
    page.find_element("id", "play").click()
    WebDriverWait(page, 60).until(lambda _: page.execute_script("return window.ended"))
    expected = signal.fftconvolve(sound, response, axes=0).T
    np.testing.assert_allclose(page.execute_script("return window.heard"),
                               expected / np.abs(expected).max() / 2, atol=1e-5)


@pytest.mark.parametrize("zone, kind", [("picture", "picture"), ("response", "sound")])
def test_another_file_is_refused_by_name(page: Any, zone: str, kind: str) -> None:
    page.execute_script(DROP, zone, "<b>notes.txt", list(b"no picture, no sound"))
    wait_for(page, f"{kind}-status", f"<b>notes.txt is not a {kind}")
