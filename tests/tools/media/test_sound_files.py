"""ff-apply reads all of a sound, and writes it with its layout and its tags."""

import struct
from pathlib import Path

import numpy as np
import soundfile
from tool import Array, ToolTest, run

RATE = 48000
PCM = bytes.fromhex("0100000000001000800000aa00389b71")
B_FORMAT = bytes.fromhex("010000002107d3118644c8c1ca000000")


def tone(frames: int, hertz: float = 300, level: float = 0.5) -> Array:
    return level * np.sin(2 * np.pi * hertz / RATE * np.arange(frames))


def samples(name: str) -> Array:
    return np.asarray(soundfile.read(name)[0])


def encoded(name: str, sound: Array, rate: int = RATE, subtype: str | None = None) -> bytes:
    soundfile.write(name, sound, rate, subtype)
    return Path(name).read_bytes()


def chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def wav(
    sound: Array, mask: int, guid: bytes = PCM, before: bytes = b"", after: bytes = b""
) -> bytes:
    n = sound.shape[1]
    form = struct.pack("<HHIIHHHHI", 0xFFFE, n, RATE, RATE * 2 * n, 2 * n, 16, 22, 16, mask) + guid
    data = chunk(b"data", np.round(sound * 32767).astype("<i2").tobytes())
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", form) + before + data + after)


def mask_and_guid(name: str) -> tuple[int, bytes]:
    data = Path(name).read_bytes()
    at = data.index(b"fmt ") + 28
    return struct.unpack_from("<I", data, at)[0], data[at + 4:at + 20]


def with_size(data: bytes, size: int) -> bytes:
    at = data.index(b"data") + 4
    return data[:at] + struct.pack("<I", size) + data[at + 4:]


class Reading(ToolTest):
    def copy(self, data: bytes) -> Array:
        """What comes of these bytes, which must be the same from a file and from a pipe."""
        Path("in").write_bytes(data)
        self.assertEqual(self.apply("--file one.npy --float in out.wav"), "")
        self.assertEqual(self.apply("--file one.npy --float - piped.wav", data), "")
        self.near(samples("piped.wav"), samples("out.wav"), 0)
        return samples("out.wav")

    def never_copies(self, data: bytes, cause: str) -> None:
        Path("in").write_bytes(data)
        self.refused("--file one.npy in bad.wav", cause)
        self.refused("--file one.npy - bad.wav", cause, data)

    def test_joined_streams_are_all_read(self) -> None:
        for kind in "mp3", "ogg", "flac":
            first, second = encoded(f"a.{kind}", tone(9000)), encoded(f"b.{kind}", tone(20000, 500))
            tag = b"TAG" + bytes(125) if kind == "mp3" else b""
            both = np.concatenate([samples(f"a.{kind}"), samples(f"b.{kind}")])
            self.near(self.copy(first + tag + second + tag), both)
            self.never_copies(first + encoded(f"c.{kind}", tone(9000), 32000), "rate")
        for kind in "wav", "aiff", "au", "caf", "w64", "rf64":
            self.never_copies(2 * encoded(f"a.{kind}", tone(9000)), "follow the end")

    def test_mp3_that_does_not_count_its_frames(self) -> None:
        sound = np.concatenate([self.random.uniform(-0.5, 0.5, 10000), tone(90000)])
        data = encoded("a.mp3", sound)
        self.never_copies(data[: len(data) // 2], "truncated")
        got = self.copy(data[data.index(b"\xff\xfb", 4):])
        self.assertTrue(len(sound) <= len(got) <= len(sound) + 3 * 1152, len(got))

    def test_wav_whose_length_was_never_filled_in(self) -> None:
        data = encoded("a.wav", tone(9000))
        for size in 0, 0x7FFFF000, 0xFFFFFFFF:
            self.near(self.copy(with_size(data, size)), samples("a.wav"))
        self.never_copies(with_size(data, 4000), "follow the end")
        self.assertIn("ended before", self.apply("--file one.npy - out.wav", data[:4000]))
        self.assertEqual(
            len(self.copy(wav(np.zeros((0, 1)), 4, after=chunk(b"junk", bytes(range(256)) * 2)))), 0
        )
        self.near(self.copy(data + bytes(5000)), samples("a.wav"))

    def test_every_container_comes_through_a_pipe(self) -> None:
        for kind, subtype in [
            ("caf", None),
            ("rf64", None),
            ("w64", None),
            ("aiff", None),
            ("wav", "IMA_ADPCM"),
            ("wav", "PCM_U8"),
        ]:
            data = encoded(f"a.{kind}", tone(20001), subtype=subtype)
            self.near(self.copy(data), samples(f"a.{kind}"))


class Writing(ToolTest):
    def test_clipping_keeps_the_sign_in_every_encoding(self) -> None:
        for subtype, error in [
            ("ULAW", 0.06),
            ("ALAW", 0.06),
            ("PCM_U8", 0.02),
            ("IMA_ADPCM", 0.3),
            ("MS_ADPCM", 0.3),
            ("G721_32", 1e-4),
        ]:
            with self.subTest(subtype):
                soundfile.write("in.wav", tone(4000, 1800, 0.7), 8000, subtype)
                self.assertIn("clipped", self.apply("--file one.npy --gain 6.0206 in.wav out.wav"))
                self.assertEqual(
                    soundfile.info("out.wav").subtype, subtype.replace("G721_32", "PCM_16")
                )
                got, source = (
                    soundfile.read(name, 4000)[0][200:] for name in ("out.wav", "in.wav")
                )
                self.near(got, np.clip(2 * source, -1, 1), error)
        self.assertEqual(self.apply("--file one.npy --gain -6 in.wav out.wav"), "")
        self.assertEqual(soundfile.info("out.wav").subtype, "G721_32")

    def test_very_short_float_sounds(self) -> None:
        for frames in 0, 2:
            soundfile.write("in.wav", np.full((frames, 2), 0.5), RATE)
            for kind in "aiff", "caf", "wav", "w64", "au":
                self.apply(f"--file one.npy --float in.wav out.{kind}")
                self.near(samples(f"out.{kind}"), np.full((frames, 2), 0.5), 0)

    def test_each_speaker_keeps_its_sound(self) -> None:
        def tones(name: str) -> list[int]:
            return list(np.abs(np.fft.rfft(samples(name)[:4800], axis=0)).argmax(axis=0) // 5 - 1)

        for mask, in_ogg in [
            (0x3F, [0, 2, 1, 4, 5, 3]),
            (0x60F, [0, 2, 1, 4, 5, 3]),
            (0x63F, [0, 2, 1, 6, 7, 4, 5, 3]),
        ]:
            count = len(in_ogg)
            Path("in.wav").write_bytes(
                wav(np.stack([tone(4800, 50 * (c + 1)) for c in range(count)], 1), mask)
            )
            for step in (
                "in.wav a.ogg",
                "a.ogg b.ogg",
                "b.ogg c.flac",
                "b.ogg d.wav",
                "in.wav e.wav",
            ):
                self.assertEqual(self.apply("--file one.npy " + step), "")
            self.assertEqual([tones("a.ogg"), tones("b.ogg")], 2 * [in_ogg])
            self.assertEqual([tones("c.flac"), tones("d.wav")], 2 * [list(range(count))])
            self.assertEqual(
                [mask_and_guid("d.wav")[0], mask_and_guid("e.wav")[0]],
                [0x3F if count == 6 else mask, mask],
            )

    def test_channels_that_are_no_speakers(self) -> None:
        for count, mask, guid in (
            (4, 0, B_FORMAT),
            (4, 0, PCM),
            (6, 0, PCM),
            (8, 0, PCM),
            (4, 3, PCM),
        ):
            Path("in.wav").write_bytes(wav(np.zeros((10, count)), mask, guid))
            self.assertEqual(self.apply("--file one.npy in.wav out.wav"), "")
            self.assertEqual(mask_and_guid("out.wav"), (mask, guid))
            self.assertIn("a .wav file can", self.apply("--file one.npy in.wav out.flac"))

    def test_timecode_markers_and_loops_are_kept(self) -> None:
        bext = chunk(
            b"bext", b"take 3".ljust(338, b"\0") + struct.pack("<Q", 172800000).ljust(265, b"\0")
        )
        cue = chunk(b"cue ", struct.pack("<III4sIII", 1, 1, 5, b"data", 0, 0, 5))
        names = chunk(b"LIST", b"adtl" + chunk(b"labl", b"\1\0\0\0drop\0"))
        loop = chunk(b"smpl", struct.pack("<15I", 0, 0, 20833, 60, 0, 0, 0, 1, 0, 0, 0, 2, 8, 0, 0))
        data = wav(np.zeros((11, 1)), 4, before=bext + cue, after=names + loop)
        Path("in.wav").write_bytes(data)
        for source in "in.wav", "-":
            self.assertEqual(self.apply(f"--file one.npy {source} out.wav", data), "")
            out = Path("out.wav").read_bytes()
            self.assertEqual([out.count(kept) for kept in (bext, cue, names, loop)], 4 * [1])
            self.assertEqual(
                (struct.unpack_from("<I", out, 4)[0], len(samples("out.wav"))), (len(out) - 8, 11)
            )
        self.assertIn('"bext" "cue "', self.apply("--file one.npy in.wav out.flac"))

    def test_standard_output_gets_wav(self) -> None:
        np.save("echo.npy", [0.5, 0, 0.25])
        for name, subtype in (
            ("a.wav", "FLOAT"),
            ("a.wav", "PCM_24"),
            ("a.flac", "PCM_16"),
            ("a.ogg", None),
        ):
            data = encoded(name, tone(40001), subtype=subtype)
            for source in name, "-":
                self.apply(f"--file echo.npy {source} -", data)
                raw = run("sox", "-t", "wav", "-", "-t", "f64", "-", stdin=self.stdout).stdout
                self.near(np.frombuffer(raw), np.convolve(samples(name), [0.5, 0, 0.25]), 2e-5)
        closed = run("bash", "-c", "set -o pipefail; ff-apply --file one.npy a.wav - | true")
        self.assertEqual((closed.returncode, closed.stderr), (0, b""))
