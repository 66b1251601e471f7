"""The build back end (PEP 517 and 660), which needs only Python and a C++ compiler.

The package is Python over one library that ctypes loads. So the build needs no Python headers and
no download, and the wheel suits every Python. CXX, CXXFLAGS and LDFLAGS are honoured. The setting
`ffconv` names a libffconv.a that is built already.
"""

from __future__ import annotations

import ast
import base64
import gzip
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Optional

Settings = Optional[dict[str, str]]

PACKAGE = Path("lib/python/fast_filters")
LIBRARY = "native.dll" if os.name == "nt" else "native.so"


def _project() -> dict[str, Any]:
    """The table [project]. Before 3.11 Python reads no TOML, but these lines are Python too."""
    table = Path("pyproject.toml").read_text("utf-8").split("\n[project]\n")[1].split("\n[")[0]
    return {key: ast.literal_eval(value)
            for key, value in re.findall(r"^([\w-]+) = (.*)$", table, re.MULTILINE)}


def _stem() -> str:
    return f"{PACKAGE.name}-{_project()['version']}"


def _metadata() -> bytes:
    project = _project()
    lines = ["Metadata-Version: 2.1", f"Name: {project['name']}", f"Version: {project['version']}",
             f"Summary: {project['description']}", f"License: {project['license']}",
             f"Requires-Python: {project['requires-python']}",
             *(f"Requires-Dist: {name}" for name in project["dependencies"]),
             "Description-Content-Type: text/markdown", "", ""]
    return "\n".join(lines).encode() + Path(project["readme"]).read_bytes()


def _tag() -> str:
    return "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())


def _words(variable: str) -> list[str]:
    return shlex.split(os.environ.get(variable, ""), posix=os.name != "nt")


def _compiler() -> list[str]:
    commands = [_words("CXX")] if _words("CXX") else [["c++"], ["g++"], ["clang++"]]
    for command in commands:
        if shutil.which(command[0]):
            return command
    tried = ", ".join(command[0] for command in commands)
    sys.exit(f"fast_filters needs g++ or clang++, and found no {tried}. CXX may name a compiler.")


def _run(command: list[str]) -> None:
    if subprocess.run(command).returncode != 0:
        sys.exit(f"This command failed: {shlex.join(command)}")


def _platform_flags() -> tuple[list[str], list[str]]:
    """For compiling, and for linking."""
    if os.name == "nt":
        return ["-DFFCONV_BUILD_DLL"], ["-static"]
    if sys.platform == "darwin":
        # The wheel's tag promises what this Python runs on.
        _, oldest, machine = sysconfig.get_platform().split("-")
        machines = ["x86_64", "arm64"] if machine == "universal2" else [machine]
        target = [f"-mmacosx-version-min={oldest}", *(w for m in machines for w in ("-arch", m))]
        return ["-fPIC", *target], target
    # The library keeps to its own ffconv, even in a program that has loaded another.
    return ["-fPIC", "-pthread"], ["-pthread", "-Wl,-Bsymbolic"]


def _build_library(settings: Settings) -> bytes:
    archive = (settings or {}).get("ffconv")
    sources = sorted(PACKAGE.parent.glob("*.cpp"))
    if not archive:
        sources += sorted(Path("lib/conv").rglob("*.cpp"))
    compiler, (compiling, linking) = _compiler(), _platform_flags()
    # No -march: the library picks its vector width when it runs.
    flags = ["-std=c++17", "-O2", "-fvisibility=hidden", "-Ilib", *compiling, *_words("CXXFLAGS")]
    with tempfile.TemporaryDirectory() as folder:
        objects = [os.path.join(folder, f"{index}.o") for index in range(len(sources))]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(_run, ([*compiler, *flags, "-c", str(source), "-o", made]
                                 for source, made in zip(sources, objects))))
        library = Path(folder, LIBRARY)
        _run([*compiler, "-shared", *objects, *([archive] if archive else []), *linking,
              *_words("LDFLAGS"), "-o", str(library)])
        return library.read_bytes()


def _information() -> dict[str, bytes]:
    wheel = f"Wheel-Version: 1.0\nGenerator: {__name__}\nRoot-Is-Purelib: false\nTag: {_tag()}\n"
    files = {"METADATA": _metadata(), "WHEEL": wheel.encode()}
    files.update({path.name: path.read_bytes() for path in Path().glob("LICENSE*")})
    return {f"{_stem()}.dist-info/{name}": data for name, data in files.items()}


def _publish(path: Path, data: bytes) -> str:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(path.name + ".part")
    unfinished.write_bytes(data)
    unfinished.replace(path)
    return path.name


def _write_wheel(folder: str, files: dict[str, bytes]) -> str:
    files = {**files, **_information()}
    record = f"{_stem()}.dist-info/RECORD"
    rows = []
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        rows.append(f"{name},sha256={digest},{len(data)}\n")
    files[record] = "".join([*rows, f"{record},,\n"]).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return _publish(Path(folder, f"{_stem()}-{_tag()}.whl"), packed.getvalue())


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: Settings = None) -> str:
    for name, data in _information().items():
        _publish(Path(metadata_directory, name), data)
    return f"{_stem()}.dist-info"


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_wheel(wheel_directory: str, config_settings: Settings = None,
                metadata_directory: str | None = None) -> str:
    files = {path.name: path.read_bytes()
             for path in [*sorted(PACKAGE.glob("*.py")), PACKAGE / "py.typed"]}
    files[LIBRARY] = _build_library(config_settings)
    return _write_wheel(wheel_directory,
                        {f"{PACKAGE.name}/{name}": data for name, data in files.items()})


def build_editable(wheel_directory: str, config_settings: Settings = None,
                   metadata_directory: str | None = None) -> str:
    _publish(PACKAGE / LIBRARY, _build_library(config_settings))
    return _write_wheel(wheel_directory,
                        {f"{PACKAGE.name}.pth": os.fsencode(PACKAGE.parent.resolve()) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    paths = [Path("pyproject.toml"), Path(_project()["readme"]), *Path().glob("LICENSE*")]
    paths += [path for folder in ("conv", "kernels", "python")
              for path in Path("lib", folder).rglob("*")
              if path.suffix in (".cpp", ".h", ".inc", ".py", ".typed")]
    files = {path.as_posix(): path.read_bytes() for path in sorted(paths)}
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.PAX_FORMAT) as sdist:
        for name, data in {**files, "PKG-INFO": _metadata()}.items():
            entry = tarfile.TarInfo(f"{_stem()}/{name}")
            entry.size, entry.mtime = len(data), int(os.path.getmtime("pyproject.toml"))
            sdist.addfile(entry, io.BytesIO(data))
    return _publish(Path(sdist_directory, f"{_stem()}.tar.gz"),
                    gzip.compress(packed.getvalue(), mtime=0))
