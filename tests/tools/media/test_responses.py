"""ff-apply --file on sound, against SciPy. Advice in a message is followed, and must work."""

from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import fftconvolve
from tool import Array, ToolTest, run

KEMAR = "/usr/share/libmysofa/default.sofa"


def save(name: str, sound: Array, rate: int = 44100) -> None:
    soundfile.write(name, sound, rate, "FLOAT")


def result() -> Array:
    return np.asarray(soundfile.read("out.wav", always_2d=True)[0])


def mixed(sound: Array, responses: Array, routes: list[tuple[int, int, int]]) -> Array:
    """Each route is a response, an input and an output."""
    out = np.zeros((len(sound) + len(responses) - 1, max(route[2] for route in routes) + 1))
    for response, source, to in routes:
        out[:, to] += fftconvolve(sound[:, source], responses[:, response])
    return out


class Responses(ToolTest):
    def noise(self, name: str, frames: int, channels: int, level: float = 0.05) -> Array:
        sound = self.random.normal(0, level, (frames, channels)).astype(np.float32)
        save(name, sound)
        return sound.astype(float)

    def test_routings(self) -> None:
        hesuvi = [(0, 1), (8, 7), (6, 13), (6, 13), (4, 5), (12, 11), (2, 3), (10, 9)]
        ears = [(pair[ear], c, ear) for c, pair in enumerate(hesuvi) for ear in (0, 1)]
        for count, channels, options, routes in [
            (1, 3, "", [(0, c, c) for c in range(3)]),
            (3, 3, "", [(c, c, c) for c in range(3)]),
            (3, 1, "", [(c, 0, c) for c in range(3)]),
            (4, 2, "", [(0, 0, 0), (1, 0, 1), (2, 1, 0), (3, 1, 1)]),
            (4, 1, "", [(0, 0, 0), (1, 0, 1), (2, 0, 0), (3, 0, 1)]),
            (4, 2, "--channel 2", [(2, 0, 0), (2, 1, 1)]),
            (6, 3, "--route matrix", [(r, r // 2, r % 2) for r in range(6)]),
            (3, 2, "--route 0+1:2,none,1:0", [(0, 0, 2), (0, 1, 2), (2, 1, 0)]),
            (14, 8, "--route hesuvi", ears),
            (14, 6, "--route hesuvi", ears[:12]),
            (14, 2, "--route hesuvi", ears[:4]),
        ]:
            with self.subTest((count, channels, options)):
                responses = self.noise("h.wav", int(self.random.integers(1, 3000)), count, 0.02)
                sound = self.noise("in.wav", int(self.random.integers(1, 40000)), channels)
                self.assertEqual(self.apply(f"--file h.wav {options} in.wav out.wav"), "")
                self.near(result(), mixed(sound, responses, routes))

    def test_a_floor_is_met(self) -> None:
        sound = self.noise("in.wav", 50000, 1)
        taps = np.exp(-0.5 * (np.arange(-400, 401) / 80.1) ** 2)
        exact = fftconvolve(sound[:, 0], taps / taps.sum())
        for options, floor in ("--min-snr 40", 39), ("", 110):
            self.apply(f"gaussian --width 801 {options} in.wav out.wav")
            self.assertGreater(
                10 * np.log10(np.sum(exact**2) / np.sum((result()[:, 0] - exact) ** 2)), floor
            )

    def test_blends_gains_and_normalizing(self) -> None:
        sound, short, long = (
            self.noise("in.wav", 20000, 1),
            self.noise("a.wav", 30, 1),
            self.noise("b.wav", 500, 2),
        )
        wanted = mixed(
            sound, np.pad(short, ((0, 470), (0, 0))) * 10 + long / 10, [(0, 0, 0), (1, 0, 1)]
        )
        blend = "--file a.wav --gain 20 --file b.wav --gain -20"
        self.apply(f"{blend} in.wav out.wav")
        self.near(result(), wanted)
        self.apply(f"{blend} --normalize in.wav out.wav")
        self.near(result(), wanted * 10 ** (-1 / 20) / np.abs(wanted).max())
        self.apply("--file one.npy --file one.npy --gain -20 in.wav out.wav")
        self.near(result(), sound / 5)
        save("in.wav", np.zeros(5))
        self.apply("--file one.npy --normalize in.wav out.wav")
        self.near(result(), np.zeros((5, 1)), 0)

    def test_another_rate_keeps_the_gain_and_a_blend_in_step(self) -> None:
        for name, rate in ("a.wav", 48000), ("b.wav", 96000), ("c.wav", 44100), ("in.wav", 44100):
            save(name, np.array([1.0, 0]), rate)
        said = self.apply("--file a.wav --file b.wav --file c.wav in.wav out.wav")
        self.assertIn('"a.wav" was resampled from 48000 to 44100 Hz', said)
        self.assertNotIn("c.wav", said)
        self.near(np.abs(np.fft.rfft(result()[:, 0], 441))[:180], 3, 0.03)

    def test_leading_silence(self) -> None:
        save("in.wav", np.array([1.0]))
        response = np.array([[0.001, 0], [0.5, 0], [0.25, 0.125]])
        for hiss in 0, 1e-4:
            save("h.wav", np.concatenate([self.random.uniform(-hiss, hiss, (4410, 2)), response]))
            self.assertRegex(
                self.apply("--file h.wav in.wav out.wav"), "100.0 ms of silence.*--trim"
            )
            self.assertEqual(len(result()), 4413)
            self.assertEqual(self.apply("--file h.wav --trim in.wav out.wav"), "")
            self.near(result(), response)
        save("h.wav", np.pad(response, ((2200, 0), (0, 0))))
        self.assertEqual(self.apply("--file h.wav in.wav out.wav"), "")

    def test_a_direction_for_each_channel(self) -> None:
        sound = self.noise("in.wav", 2000, 2)
        pairs = [
            np.loadtxt(
                run("ff-target", "--file", KEMAR, "--taps", *place.split()).stdout.splitlines()
            )
            for place in ("--azimuth 90", "--azimuth 330 --elevation 20")
        ]
        self.refused(f"--file {KEMAR} --direction 90 in.wav out.wav", "give 2 of --direction")
        self.refused(f"--file {KEMAR} --direction 90 --index 1 in.wav out.wav", "leave out --index")
        self.refused(
            f"--file {KEMAR} --direction 90 --direction left in.wav out.wav", "such as -30,10"
        )
        self.refused(
            f"--file {KEMAR} --direction 90 --direction 0,91 in.wav out.wav", "from -90 to 90"
        )
        self.refused("--file - --direction 90 in.wav out.wav", "--file that has a name")
        self.apply(f"--file {KEMAR} --direction 90 --direction -30,20 in.wav out.wav")
        self.near(result(), mixed(sound, np.hstack(pairs), [(r, r // 2, r % 2) for r in range(4)]))

    def test_advice_works(self) -> None:
        self.noise("in.wav", 10, 2)
        for count in 3, 6, 14:
            self.noise(f"{count}.wav", 10, count)
        for wrong, advice, right in [
            ("--file 14.wav", "give --route hesuvi", "--file 14.wav --route hesuvi"),
            ("--file 6.wav --route hesuvi", "give --route matrix", "--file 6.wav --route matrix"),
            ("--file 3.wav", "give --route a list of IN:OUT", "--file 3.wav --route 0:0,1:1,0:2"),
            ("--file 3.wav --route 0:0", "--route needs 3 entries", ""),
            ("--file 3.wav --route 0:0,2:1,0:2", "must be from 0 to 1", ""),
            (
                "--file 3.wav --route 0:0,1:1,0:256",
                "must be from 0 to 255",
                "--file 3.wav --route 0:0,1:1,0:255",
            ),
            ("--file in.wav --route 0:", "such as 0:0,0:1", "--file in.wav --route 0:0,0:1"),
            ("--file one.npy --gain 1 --gain 2", "give --gain once", "--file one.npy --gain 1"),
            ("--file one.npy --gain 301", "from -300 to 300", "--file one.npy --gain 300"),
            (
                "--file one.npy --gain 1 --normalize",
                "leave out --gain",
                "--file one.npy --normalize",
            ),
            ("--file one.npy --page 0", "--page is for pictures", "--file one.npy"),
            ("design.json --min-snr 9", "for a family or a --file", "--file one.npy --min-snr 9"),
            ("gaussian", "needs --width", "gaussian --width 5"),
            ("disk --width 3", "is 2D, for pictures", ""),
        ]:
            self.refused(f"{wrong} in.wav new.wav", advice)
            if right:
                self.apply(f"{right} in.wav out.wav")
        self.refused("--file one.npy --float in.wav new.flac", "write a .wav file")
        self.refused("--file - - new.wav", "only one file can be standard input")
        self.refused("--file 3.wav in.wav 3.wav", "same file")

    def test_advice_on_clipping_works(self) -> None:
        soundfile.write("in.wav", np.array([0.9, 0.9]), 8000, "PCM_16")
        Path("sum.txt").write_text("1.0\n1.0\n")
        self.assertRegex(self.apply("--file sum.txt in.wav out.wav"), "--float.*--normalize")
        self.assertNotIn("--float", self.apply("--file sum.txt in.wav out.flac"))
        for options in "--float in.wav out.wav", "--normalize in.wav out.flac":
            self.assertEqual(self.apply("--file sum.txt " + options), "")
