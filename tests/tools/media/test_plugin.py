"""The LV2 plug-in in a host, against SciPy."""

import re
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import fftconvolve
from tool import Array, ToolTest, run

RATE, FADE = 48000, 2400


def save(name: str, response: Array, rate: int = RATE) -> None:
    soundfile.write(name, response, rate, "FLOAT")


def load(name: str) -> str:
    return f"set {Path(name).absolute()} run 0 wait"


class Plugin(ToolTest):
    def host(self, sound: Array, script: str, call: int = 64) -> Array:
        uri = "urn:fast-filters:convolver#" + ("mono" if sound.ndim == 1 else "stereo")
        result = run(
            "lv2_host", uri, str(call), *script.split(), stdin=sound.astype(np.float32).tobytes()
        )
        self.told = result.stderr.decode()
        self.assertEqual(result.returncode, 0, self.told)
        return np.frombuffer(result.stdout, np.float32).reshape(-1, *sound.shape[1:])

    def reported(self, name: str) -> list[int]:
        return [int(value) for value in re.findall(name + r" (\d+)", self.told)]

    def test_responses_of_one_two_and_four_channels(self) -> None:
        sound = np.pad(self.random.normal(0, 0.1, (9000, 2)), ((FADE, 0), (0, 0)))
        for count, call, matrix in (
            (1, 64, [(0, 0, 0), (0, 1, 1)]),
            (2, 37, [(0, 0, 0), (1, 1, 1)]),
            (4, 1000, [(r, r // 2, r % 2) for r in range(4)]),
        ):
            responses = self.random.normal(0, 0.01, (5000, count))
            save("h.wav", responses)
            wanted = np.zeros_like(sound)
            for response, source, to in matrix:
                wanted[:, to] += fftconvolve(sound[:, source], responses[:, response])[: len(sound)]
            script = f"{load('h.wav')} run {len(sound)} report"
            self.near(self.host(sound, script, call), wanted)
            self.assertEqual(self.reported("latency"), [0])
        self.near(
            self.host(sound[:, 0], "gain -20 " + script),
            fftconvolve(sound[:, 0], responses[:, 0])[: len(sound)] / 10,
        )

    def test_changes_make_no_click(self) -> None:
        tone = np.cos(2 * np.pi * 100 / RATE * np.arange(20000))
        save("minus.wav", np.array([-1.0]))
        save("passed.wav", np.array([9.0]))
        save("late.wav", np.pad([0.5], (5000, 0)))
        out = self.host(
            tone,
            f"run 960 {load('minus.wav')} run 500 {load('passed.wav')} "
            f"{load('late.wav')} run 18540",
        )
        self.near(out[:960], tone[:960])
        self.near(out[960:960 + FADE], np.linspace(1, -1, FADE + 1)[1:] * tone[960:960 + FADE])
        self.near(np.diff(out), 0, 1.1 * 2 * np.pi * 100 / RATE)
        self.near(out[-5000:], tone[-10000:-5000] / 2)

    def test_another_rate_keeps_the_gain_and_reports_its_delay(self) -> None:
        save("h.wav", np.array([1.0, 0]), 44100)
        out = self.host(np.pad([1.0], (FADE, 479)), f"{load('h.wav')} run {FADE + 480} report")[
            FADE:
        ]
        self.assertEqual(self.reported("latency"), [out.argmax()])
        self.near(np.abs(np.fft.rfft(out))[:180], 1, 0.01)

    def test_a_bad_file_leaves_the_response_playing(self) -> None:
        save("half.wav", np.array([0.5]))
        save("three.wav", np.ones((1, 3)))
        save("nan.wav", np.array([np.nan]))
        Path("cut.wav").write_bytes(Path("three.wav").read_bytes()[:-4])
        bad = " ".join(
            f"{load(name)} run {FADE}" for name in ("none.wav", "three.wav", "nan.wav", "cut.wav")
        )
        out = self.host(np.ones((5 * FADE, 2)), f"{load('half.wav')} run {FADE} {bad} get run 0")
        self.near(out[FADE:], 0.5)
        self.assertEqual(self.told.count("cannot load"), 4)
        self.assertEqual(re.findall("playing .*/(.*)", self.told), 6 * ["half.wav"])

    def test_old_plans_are_freed(self) -> None:
        save("long.wav", self.random.normal(0, 0.001, 100000))
        change = f"{load('long.wav')} run {FADE} wait report "
        self.host(np.zeros(4 * FADE), "report " + 4 * change)
        empty, first, *later = self.reported("heap")
        self.assertLess(max(later) - first, (first - empty) / 2)

    def test_the_state_comes_back_in_a_folder_that_has_moved(self) -> None:
        Path("session").mkdir()
        save("session/h.wav", np.array([0.5, 0.25]))
        here = Path.cwd()
        self.host(np.zeros(0), f"save {here}/dry {load('session/h.wav')} save {here}/session")
        Path("session").rename("moved")
        out = self.host(
            np.array([1.0, 0, 1, 0]),
            f"restore {here}/moved/state.ttl run 2 restore {here}/dry/state.ttl run 2",
        )
        self.near(out, [0.5, 0.25, 1, 0])
        self.assertIn("moved/h.wav", self.told)

    def test_a_session_keeps_the_path_of_a_file_that_is_away(self) -> None:
        Path("session").mkdir()
        save("session/h.wav", np.array([0.5]))
        save("other.wav", np.array([9.0]))
        session, ones = Path("session").absolute(), np.ones(1)
        self.host(ones, f"{load('session/h.wav')} save {session}")
        Path("session/h.wav").rename("away.wav")
        script = f"restore {session}/state.ttl run 1"
        self.near(self.host(ones, f"{load('other.wav')} {script} save {session}"), ones)
        Path("away.wav").rename("session/h.wav")
        self.near(self.host(ones, script), [0.5])

    def test_a_restored_state_wins_over_an_earlier_choice(self) -> None:
        save("half.wav", np.array([0.5]))
        here, ones = Path.cwd(), np.ones(2 * FADE)
        script = f"save {here}/dry set {here}/half.wav run 0 restore {here}/dry/state.ttl wait"
        out = self.host(ones, f"{script} run {FADE} {load('half.wav')} run {FADE}")
        self.near(out[[FADE - 1, -1]], [1, 0.5])
