"""Compiles the kernel and ships the grammars. The rest of the packaging is in pyproject.toml."""

import os
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.errors import BaseError, CCompilerError

FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0"]
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the C types are in the .pxd files
    "infer_types": True,
    "boundscheck": False,
    "cdivision": True,
}
DATA_FOLDERS = ("grammar", "lexicon")


def kernel() -> list[Extension]:
    """A module is part of the kernel if it has a .pxd file."""
    return [
        Extension(
            ".".join(path.with_suffix("").parts),
            [path.with_suffix(".py").as_posix()],
            extra_compile_args=FLAGS,
        )
        for path in sorted(Path("cdlogic").rglob("*.pxd"))
    ]


class BuildKernel(build_ext):
    """Builds all of the kernel or none: a compiled module cannot cimport a plain one."""

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        self._translate()
        # Those of an earlier build count too, in the build folder and beside the sources.
        binaries = {self.get_ext_fullpath(each.name) for each in self.extensions}
        binaries |= {Path(self.build_lib, self.get_ext_filename(e.name)) for e in self.extensions}
        try:
            super().run()
        except (BaseError, CCompilerError) as error:
            self.warn(f"the kernel is not compiled, so cdlogic will be slow: {error}")
            for binary in binaries:
                Path(binary).unlink(missing_ok=True)
            self.extensions = []

    def _translate(self) -> None:
        """Done here and not on import, since pip also runs this file just to read metadata."""
        translated = cythonize(
            kernel(),
            build_dir="build/kernel",
            compiler_directives=DIRECTIVES,
            force=self.force,
            # Elsewhere a worker is not forked, and would have to import pip's build hook.
            nthreads=self.parallel if sys.platform == "linux" else 0,
        )
        sources = {each.name: each.sources for each in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]


class BuildWithData(build_py):
    """Puts the top-level data folders where `shipped_path` looks in an installed package."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        data = Path(self.build_lib, "cdlogic", "data")
        shutil.rmtree(data, ignore_errors=True)
        for name in DATA_FOLDERS:
            shutil.copytree(name, data / name)


if __name__ == "__main__":
    setup(ext_modules=kernel(), cmdclass={"build_ext": BuildKernel, "build_py": BuildWithData})
