"""Compiles the kernel. Everything else about the package is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0"]
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the C types are in the .pxd files
    "infer_types": True,
    "boundscheck": False,
    "cdivision": True,
}

# A module is part of the kernel if it has a .pxd file.
kernel = cythonize(
    [
        Extension(
            ".".join(path.with_suffix("").parts),
            [str(path.with_suffix(".py"))],
            extra_compile_args=FLAGS,
        )
        for path in sorted(Path("cdlogic").rglob("*.pxd"))
    ],
    build_dir="build/kernel",
    compiler_directives=DIRECTIVES,
)
for extension in kernel:
    # Without a C compiler the install goes on, and the same modules run as plain Python.
    extension.optional = True

setup(ext_modules=kernel, options={"build_ext": {"parallel": os.cpu_count()}})
