"""One more step as the package is built: compiling the kernels. The rest is in pyproject.toml."""

import compileall
import os
import subprocess
import sys
import tomllib
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

PRECOMPILE = os.environ.get("LEXDB_PRECOMPILE") != "0"
PATIENCE = 600  # seconds


class BuildWithKernels(build_py):
    def run(self) -> None:
        super().run()
        root = Path("." if self.editable_mode else self.build_lib).absolute()
        if self.editable_mode:  # an installer makes bytecode only of the files that it copies
            for folder in self.package_dir.values():
                compileall.compile_dir(root / folder, quiet=2)
        try:
            if PRECOMPILE:
                self._precompile(root)
        except (OSError, subprocess.SubprocessError) as error:
            self.warn(f"some kernels will be compiled on their first use: {error}")

    def _precompile(self, root: Path) -> None:
        # The installer's PYTHONPATH leads to Numba, and a user's cache is no part of the package.
        path = os.pathsep.join(filter(None, (str(root), os.environ.get("PYTHONPATH"))))
        environment = {**os.environ, "PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": "1"}
        environment.pop("NUMBA_CACHE_DIR", None)
        call = [sys.executable, "-m", "lexdb.precompile"]
        if not self.editable_mode:
            call.append("--portable")
        subprocess.run(call, cwd=root, env=environment, timeout=PATIENCE, check=True)
        if not self.editable_mode:
            (root / "lexdb/_compiled/lock").unlink(missing_ok=True)


needed = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
setup(
    cmdclass={"build_py": BuildWithKernels},
    setup_requires=[each for each in needed if PRECOMPILE and each.startswith("numba")],
)
