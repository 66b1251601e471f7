"""ff-apply on pictures, against SciPy, with Pillow and tifffile to read and write them."""

import io
import struct
import zlib
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image, ImageSequence
from scipy import ndimage
from tool import Array, ToolTest, run

BORDERS = {
    "zero": "constant",
    "edge": "nearest",
    "mirror": "mirror",
    "wrap": "wrap",
    "symmetric": "reflect",
}
SHIFT = "--file shift.npy --border wrap"  # moves a picture one pixel to the right


def pixels(name: str) -> Array:
    with Image.open(name) as picture:
        return np.stack(
            [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(picture)]
        )


def taps(*arguments: str) -> Array:
    return np.loadtxt(run("ff-target", "--taps", *arguments).stdout.splitlines(), ndmin=2)


def jpeg(picture: Array, **options: object) -> bytes:
    data = io.BytesIO()
    Image.fromarray(picture).save(data, "JPEG", **options)
    return data.getvalue()


def segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body


def png_chunk(body: bytes) -> bytes:
    return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))


class PictureTest(ToolTest):
    def setUp(self) -> None:
        super().setUp()
        np.save("shift.npy", [[0, 0, 0], [0, 0, 1.0], [0, 0, 0]])
        self.photo = self.random.integers(0, 256, (48, 64, 3), np.uint8)
        Image.fromarray(self.photo).save("in.png")


class Kernels(PictureTest):
    def test_any_kernel_at_every_border(self) -> None:
        picture = self.random.random((23, 31), np.float32)
        tifffile.imwrite("in.tif", picture)
        for border, mode in BORDERS.items():
            kernel = self.random.normal(0, 0.1, self.random.integers(2, 20, 2))
            np.save("k.npy", kernel)
            self.apply(f"--file k.npy --border {border} in.tif out.tif")
            origin = [size % 2 - 1 for size in kernel.shape]
            self.near(
                tifffile.imread("out.tif"),
                ndimage.convolve(picture.astype(float), kernel, mode=mode, origin=origin),
                1e-5,
            )

    def test_a_family_in_place_of_a_file(self) -> None:
        for family, options, error in [
            ("disk --radius 4.2", "", 0.51),
            ("motion --length 9 --angle -30", "--file", 0.51),
            ("polygon --width 15 --sides 5", "--min-snr 50", 1),
            ("gaussian --width 9 --sigma 2", "", 0.51),
        ]:
            self.assertEqual(self.apply(f"{options} {family} in.png out.png"), "")
            kernel = taps(*family.split(), "--dims", "2")[:, :, None]
            self.near(
                pixels("out.png")[0],
                ndimage.convolve(self.photo.astype(float), kernel, mode="mirror"),
                error,
            )

    def test_strips_join(self) -> None:
        column, kernel = self.random.random((700, 1), np.float32), self.random.random((10, 2)) / 10
        tifffile.imwrite("in.tif", np.tile(column, (1, 8192)))
        np.save("k.npy", kernel)
        self.apply("--file k.npy --border symmetric in.tif out.tif")
        self.near(
            tifffile.imread("out.tif")[:, 9],
            ndimage.convolve1d(column[:, 0], kernel.sum(1), origin=-1),
            1e-5,
        )

    def test_a_drawn_kernel_keeps_the_brightness(self) -> None:
        Image.fromarray(np.full((3, 3), 255, np.uint8)).save("k.png")
        self.assertIn("scaled to a sum of 1", self.apply("--file k.png in.png out.png"))
        self.near(
            pixels("out.png")[0],
            ndimage.uniform_filter(self.photo.astype(float), (3, 3, 1), mode="mirror"),
            0.51,
        )
        self.assertEqual(self.apply("--file k.png --unit-sum in.png out.png"), "")

    def test_advice_works(self) -> None:
        tifffile.imwrite(
            "stack.tif", np.float32([np.eye(2), np.eye(2) / 2]), photometric="minisblack"
        )
        for wrong, advice, right in [
            ("--file one.npy", "--dims 2 takes it", "--file one.npy --dims 2"),
            ("--file stack.tif", "--index", "--file stack.tif --index 1"),
            ("disk --radius 3 --width 3", "leave out --width", "disk --radius 3"),
            ("disk --width 3 --sides 3", "takes no --sides", "disk --width 3"),
            ("disk --width 3 --page 1", "--page must be from 0 to 0", "disk --width 3 --page 0"),
            ("disk --width 3 --gain 1", "are for sound", ""),
            ("disk --width 3 --trim", "are for sound", ""),
            ("disk --width 3 --float", "is for sound", ""),
            ("--file shift.npy --file shift.npy", "only one --file", "--file shift.npy"),
            (
                "--sigma 1 --min-snr 30",
                "for a family or a --file",
                "gaussian --width 9 --sigma 1 --min-snr 30",
            ),
            ("lanczos --width 5", "is 1D, for sound", ""),
            ("", "give DESIGN, FAMILY, --file PATH or --sigma S", "--sigma 1"),
        ]:
            self.refused(f"{wrong} in.png new.png", advice)
            if right:
                self.apply(f"{right} in.png out.png")
        self.near(taps("--file", "stack.tif", "--index", "1"), np.eye(2) / 2)


class Files(PictureTest):
    def test_each_format_is_read_and_written(self) -> None:
        few_colours = self.photo // 128 * 255
        for kind in "webp", "gif", "bmp", "ppm":
            Image.fromarray(few_colours).save(f"in.{kind}", lossless=True)
            self.apply(f"{SHIFT} in.{kind} out.{kind}")
            self.near(pixels(f"out.{kind}")[0], np.roll(few_colours, 1, 1), 0)
            data = Path(f"in.{kind}").read_bytes()
            self.apply(f"{SHIFT} - -", data)
            self.assertEqual(self.stdout, Path(f"out.{kind}").read_bytes())
            self.refused(f"{SHIFT} - new.png", "", data[: len(data) // 2])

    def test_ppm_keeps_its_white_and_its_length(self) -> None:
        self.assertIn(
            "white is 1023", self.apply(f"{SHIFT} - out.tif", b"P5 2 1 1023\n\x03\xff\x01\x55")
        )
        self.near(tifffile.imread("out.tif"), [[21845, 65535]], 0)
        for text in b"P2 # grey\n2 1 255\n0 255\n", b"P1\n2 1\n1 0\n", b"P4\n# bits\n2 1\n\x80":
            self.apply(f"{SHIFT} - out.tif", text)
            self.near(tifffile.imread("out.tif"), [[255, 0]], 0)
        self.refused(f"{SHIFT} - new.png", "truncated", b"P2 2 2 255\n1 2 3\n")
        self.refused(f"{SHIFT} - new.png", "more than one", 2 * b"P5 2 1 255\nab")

    def test_every_page_and_frame(self) -> None:
        stack = self.random.integers(0, 2, (3, 8, 9, 3), np.uint8) * 255
        first, *others = map(Image.fromarray, stack)
        for kind in "tif", "gif", "webp", "png":
            first.save(
                f"in.{kind}",
                save_all=True,
                append_images=others,
                lossless=True,
                duration=[50, 70, 90],
            )
        for kind in "tif", "gif", "webp":
            self.apply(f"{SHIFT} in.{kind} out.{kind}")
            self.near(pixels(f"out.{kind}"), np.roll(stack, 1, 2), 0)
            self.refused(f"{SHIFT} in.{kind} new.png", "write a .tif file, or pick one with --page")
            self.apply(f"{SHIFT} --page 2 in.{kind} out.png")
            self.near(pixels("out.png"), np.roll(stack, 1, 2)[2:], 0)
            self.apply(f"--sigma 2 in.{kind} all.tif")
            self.apply(f"--sigma 2 --page 1 in.{kind} one.tif")
            self.near(pixels("one.tif")[0], pixels("all.tif")[1], 0)
        with Image.open("out.gif") as animation:
            self.assertEqual(
                [frame.info["duration"] for frame in ImageSequence.Iterator(animation)],
                [50, 70, 90],
            )
        self.refused(f"{SHIFT} in.png new.png", "--page 0 takes that")
        self.apply(f"{SHIFT} --page 0 in.png out.png")

    def test_pages_that_differ(self) -> None:
        for name, kind in ("mixed.tif", 0), ("preview.tif", 1):
            tifffile.imwrite(name, self.photo)
            tifffile.imwrite(name, self.photo[:5], append=True, subfiletype=kind)
        self.refused(f"{SHIFT} mixed.tif out.tif", "pick one with --page")
        self.apply(f"{SHIFT} --page 1 mixed.tif out.tif")
        self.near(pixels("out.tif")[0], np.roll(self.photo[:5], 1, 1), 0)
        self.apply(f"{SHIFT} preview.tif out.tif")
        self.near(pixels("out.tif"), np.roll(self.photo, 1, 1)[None], 0)

    def test_extra_samples_mean_what_their_tag_says(self) -> None:
        for kind, colours, extras, stored, wanted, tags in [
            ("f4", "rgb", [1], (0.5, 0.25, 0.125, 1), (0.5, 0.25, 0.125, 1), [2]),
            (">f4", "rgb", [1, 0], (0.5, 0.25, 2, 0.5, 7), (1, 0.5, 4, 0.5, 7), [2, 0]),
            ("u1", "rgb", [1], (40, 20, 10, 51), (200, 100, 50, 51), [2]),
            ("u1", "rgb", [0], (200, 100, 50, 0), (200, 100, 50, 0), [0]),
            ("u2", "minisblack", [0, 0], (2000, 1000, 0), (2000, 1000, 0), [0, 0]),
            ("u1", "rgb", [2, 0], (200, 100, 50, 255, 0), (200, 100, 50, 255, 0), [2, 0]),
            ("u1", "rgb", [0, 2, 0], (200, 100, 50, 9, 0, 7), (0, 0, 0, 9, 0, 7), [0, 2, 0]),
        ]:
            with self.subTest((kind, extras)):
                picture = np.full((6, 7, len(stored)), stored, kind)
                tifffile.imwrite(
                    "in.tif",
                    picture,
                    photometric=colours,
                    planarconfig="contig",
                    extrasamples=extras,
                    bigtiff=len(extras) == 3,
                )
                self.assertEqual(self.apply("--sigma 2 in.tif out.tif"), "")
                with tifffile.TiffFile("out.tif") as file:
                    self.near(file.asarray(), np.array(wanted), 2e-3)
                    self.assertEqual(list(file.pages[0].extrasamples), tags)
        self.refused("--sigma 2 in.tif new.png", "holds no extra channels: write a .tif")
        for extra, wanted in (
            (1, (0.5, 0.25, 0.125)),
            (0, (0.5, 0.25, 0.125, 0.5)),
            (2, (0.25, 0.125, 0.0625)),
        ):
            tifffile.imwrite(
                "k.tif",
                np.float32([[[0.5, 0.25, 0.125, 0.5]]]),
                photometric="rgb",
                extrasamples=[extra],
            )
            self.near(taps("--file", "k.tif")[:, 0], wanted)

    def test_no_thumbnail_shows_the_sharp_picture(self) -> None:
        small = jpeg(self.photo[:16, :16])
        first = struct.pack("<IH HHII I", 8, 1, 0x112, 3, 1, 6, 26)
        second = struct.pack("<H HHII HHII I", 2, 0x201, 4, 1, 56, 0x202, 4, 1, len(small), 0)
        resource = (
            b"8BIM\4\x0c\0\0"
            + struct.pack(">I", 28 + len(small))
            + bytes(28)
            + small
            + bytes(len(small) % 2)
        )
        xmp = b"<x:xmpmeta>kept<xmp:Thumbnails>sharp copy</xmp:Thumbnails></x:xmpmeta>"
        tags = (
            segment(0xE1, b"Exif\0\0II*\0" + first + second + small)
            + segment(0xE1, b"http://ns.adobe.com/xap/1.0/\0" + xmp)
            + segment(0xED, b"Photoshop 3.0\0" + resource)
        )
        Path("in.jpg").write_bytes(b"\xff\xd8" + tags + jpeg(self.photo)[2:])
        for kind in "jpg", "png", "webp", "tif":
            self.apply(f"--sigma 9 in.jpg out.{kind}")
            data = Path(f"out.{kind}").read_bytes()
            self.assertEqual([small[-60:] in data, b"sharp copy" in data], [False, False], kind)
            self.assertEqual(
                run("vipsheader", "-f", "orientation", f"out.{kind}").stdout, b"6\n", kind
            )
        self.assertIn(b"kept", Path("out.jpg").read_bytes())
        self.apply("--sigma 9 in.jpg out.bmp")
        self.assertEqual(pixels("out.bmp").shape, (1, 64, 48, 3))

    def test_png_keeps_its_colour_space(self) -> None:
        primaries = struct.pack(">8I", 31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600)
        chunks = b"".join(
            map(
                png_chunk,
                [b"gAMA" + struct.pack(">I", 100000), b"cHRM" + primaries, b"cICP\x09\x08\0\1"],
            )
        )
        data = Path("in.png").read_bytes()
        self.assertEqual(self.apply(f"{SHIFT} - out.png", data[:33] + chunks + data[33:]), "")
        self.assertEqual(Path("out.png").read_bytes()[33:33 + len(chunks)], chunks)
        self.near(pixels("out.png")[0], np.roll(self.photo, 1, 1), 0)
        self.assertIn("a .png file keeps it", self.apply(f"{SHIFT} out.png out.jpg"))
        usual = png_chunk(b"gAMA" + struct.pack(">I", 45455))
        self.assertEqual(self.apply(f"{SHIFT} - out.jpg", data[:33] + usual + data[33:]), "")

    def test_damage_is_never_passed_in_silence(self) -> None:
        for progressive in False, True:
            data = jpeg(np.tile(self.photo, (3, 3, 1)), progressive=progressive)
            half, third = len(data) // 2, len(data) // 3
            for bad in (
                data[:third] + data[2 * third:],
                data[:half] + b"\xff\xd9",
                data[:half] + bytes(half),
            ):
                self.refused("--sigma 0 - new.png", "cannot filter", bad)
                self.assertEqual(run("ff-target", "--taps", "--file", "-", stdin=bad).returncode, 1)
        padded = data[:20] + b"pad" + data[20:]
        self.assertIn("extraneous bytes", self.apply("--sigma 0 - out.png", padded))
        data = Path("in.png").read_bytes()
        self.refused("--sigma 0 - new.png", "cannot filter", data[:500] + b"flip" + data[504:])
