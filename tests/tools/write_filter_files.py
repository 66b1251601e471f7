"""Writes binary filter files into the working folder, with the libraries that users would use."""

import h5py  # type: ignore[import]
import numpy as np
import numpy.typing as npt
import scipy.io
import tifffile  # type: ignore[import]

Array = npt.NDArray[np.float64]

ROW = np.array([0.5, -0.25, 2])
KERNEL = np.array([[1.0, 2, 3], [4, 5, 6]])
STACK = np.stack([KERNEL, 10 * KERNEL])
# Measurement, receiver, tap.
RESPONSES = np.arange(1.0, 13).reshape(3, 2, 2)
AROUND = np.array([[0.0, 0, 2], [90, 0, 2], [180, 0, 2]])


def write_numpy() -> None:
    np.savez("one.npz", h=ROW, fs=48000, title="low-pass")
    np.savez_compressed("several.npz", h=ROW, k=np.asfortranarray(KERNEL), s=STACK, z=ROW * 1j)


def write_matlab() -> None:
    scipy.io.savemat("one.mat", {"fs": 8000, "h": ROW, "title": "low"}, do_compression=True)
    pages = STACK.transpose(1, 2, 0)
    arrays = {"k": KERNEL.astype(np.int16), "s": pages, "z": ROW * 1j, "eq": {"taps": ROW}}
    scipy.io.savemat("several.mat", arrays)
    with h5py.File("v73.mat", "w", userblock_size=512) as file:
        for name, array in {"k": KERNEL, "s": pages, "eq/taps": ROW[None]}.items():
            file[name] = array.T
            file[name].attrs["MATLAB_class"] = np.bytes_("double")
        file["title"] = np.array([[108], [111]], np.uint16)
        file["title"].attrs["MATLAB_class"] = np.bytes_("char")
    with open("v73.mat", "r+b") as start:
        start.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    with h5py.File("plain.h5", "w") as file:
        file.create_dataset("psf/k", data=KERNEL.astype(">f4"), compression="gzip")
        file["elsewhere"] = h5py.ExternalLink("v73.mat", "k")


def fits_unit(first: str, data: npt.NDArray[np.generic], **more: object) -> bytes:
    bits = data.itemsize * (-8 if data.dtype.kind == "f" else 8)
    sizes = {f"NAXIS{i + 1}": size for i, size in enumerate(data.shape[::-1]) if data.size}
    groups = {} if first.startswith("SIMPLE") else {"PCOUNT": 0, "GCOUNT": 1}
    fields: dict[str, object] = {"BITPIX": bits, "NAXIS": len(sizes), **sizes, **groups, **more}
    cards = [first, *(f"{key:8}= {value!r:>20}" for key, value in fields.items()), "END"]
    header, body = "".join(card.ljust(80) for card in cards).encode(), data.tobytes()
    return header.ljust(2880) + body + bytes(-len(body) % 2880)


def write_fits() -> None:
    primary, extension = "SIMPLE  = " + "T".rjust(20), "XTENSION= 'IMAGE   '"
    empty = fits_unit(primary, np.zeros(0, ">i2"))
    kernel = fits_unit(extension, KERNEL.astype(">f8"), EXTNAME="PSF")
    files = {
        "scaled.fits": fits_unit(primary, (2 * KERNEL - 20).astype(">i2"), BSCALE=0.5, BZERO=10),
        "blank.fits": fits_unit(primary, KERNEL.astype(">i2"), BLANK=5),
        "cube.fits": fits_unit(primary, STACK.astype(">f4")),
        "extension.fits": empty + kernel,
        "several.fits": empty + kernel + fits_unit(extension, STACK[1].astype(">f4")),
    }
    for name, content in files.items():
        with open(name, "wb") as file:
            file.write(content)


def write_tiffs() -> None:
    tifffile.imwrite("wide.tif", KERNEL, byteorder=">", rowsperstrip=1)
    tifffile.imwrite("wide-stack.tif", STACK, photometric="minisblack", compression="zlib")
    tifffile.imwrite("stack.tif", STACK.astype(np.float32), photometric="minisblack")
    large = np.arange(20.0 * 35).reshape(20, 35)
    tifffile.imwrite("tiled.tif", large, tile=(16, 16))
    colours = np.stack([KERNEL, -KERNEL, 10 * KERNEL])
    tifffile.imwrite("planes.tif", colours, photometric="rgb", planarconfig="separate")
    tifffile.imwrite("colour.tif", colours.transpose(1, 2, 0), photometric="rgb")


def write_sofa(name: str, data_type: str, variables: dict[str, Array]) -> None:
    usual = {"Data.IR": RESPONSES, "Data.SamplingRate": np.array([48000]), "SourcePosition": AROUND}
    with h5py.File(name, "w") as file:
        file.attrs.update(Conventions="SOFA", DataType=data_type)
        for key, values in (usual | variables).items():
            file[key] = values
            file[key].attrs["Type"] = "cartesian" if key == "ListenerPosition" else "spherical"


def write_sofas() -> None:
    write_sofa("free.sofa", "FIR", {"Data.Delay": np.array([[0, 0], [1, 0], [0, 0]])})
    write_sofa("turning.sofa", "FIR", {"SourcePosition": AROUND[:1], "ListenerView": AROUND})
    walk = np.array([[0, 0, 0], [2, -1, 0], [2, 1, 0]])
    write_sofa("walking.sofa", "FIR", {"SourcePosition": AROUND[:1], "ListenerPosition": walk})
    write_sofa("still.sofa", "FIR", {"SourcePosition": AROUND[:1]})
    write_sofa("emitters.sofa", "FIR-E", {"Data.IR": np.stack([RESPONSES, -RESPONSES], 3)})
    write_sofa("draft.sofa", "FIRE", {"Data.IR": np.stack([RESPONSES, -RESPONSES], 2)})
    write_sofa("spectra.sofa", "TF", {})
    # 400 MB, of which the disk holds only the last measurement.
    write_sofa("large.sofa", "FIR", {})
    with h5py.File("large.sofa", "r+") as file:
        del file["Data.IR"]
        file.create_dataset("Data.IR", (12_500, 2, 2000), float)[-1] = 0.5


write_numpy()
write_matlab()
write_fits()
write_tiffs()
write_sofas()
