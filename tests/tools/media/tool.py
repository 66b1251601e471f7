"""What the tests of ff-apply share. Each runs in an empty folder of its own."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def run(*command: str, stdin: bytes = b"") -> "subprocess.CompletedProcess[bytes]":
    return subprocess.run(command, input=stdin, capture_output=True, check=False)


class ToolTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        self.random = np.random.default_rng(1)
        np.save("one.npy", [1.0])

    def apply(self, arguments: str, stdin: bytes = b"") -> str:
        """Runs ff-apply, which must succeed, and returns its messages."""
        result = run("ff-apply", *arguments.split(), stdin=stdin)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.stdout = result.stdout
        return result.stderr.decode()

    def refused(self, arguments: str, cause: str, stdin: bytes = b"") -> None:
        """It must fail with one line that holds `cause`, and write nothing."""
        before = set(Path().iterdir())
        result = run("ff-apply", *arguments.split(), stdin=stdin)
        self.assertIn(result.returncode, (1, 2), arguments)
        self.assertIn(cause, result.stderr.decode())
        self.assertEqual(result.stderr.count(b"\n"), 1, result.stderr)
        self.assertEqual(set(Path().iterdir()), before)

    def near(self, got: Array, wanted: Any, tolerance: float = 2e-6) -> None:
        if np.ndim(wanted) == got.ndim:
            self.assertEqual(got.shape, np.shape(wanted))
        self.assertLessEqual(np.abs(got.astype(float) - wanted).max(initial=0), tolerance)
