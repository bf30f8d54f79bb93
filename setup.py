"""Compile the Cython kernels.

ADAPTIVE_CHECKED=1 builds them with bounds checks, and ADAPTIVE_NO_KERNELS=1 leaves them out.
"""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("ADAPTIVE_CHECKED") == "1"

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}

# Fused multiply-add is off so that every processor takes the same path through a model.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-fno-math-errno", "-ffp-contract=off"]
# Cython cannot check raw pointers; the address sanitizer does.
SANITIZE = ["-g", "-fsanitize=address"] if CHECKED else []
# Cython's support code for memoryviews is compiled once, here, and not into every kernel.
SHARED = "adaptive._cython_support"


def extension(name: str, sources: list[str]) -> Extension:
    return Extension(name, sources, extra_compile_args=FLAGS + SANITIZE, extra_link_args=SANITIZE)


def kernels() -> list[Extension]:
    sources = [
        extension(".".join(path.with_suffix("").parts), [path.as_posix()])
        for path in sorted(Path("adaptive").rglob("*.pyx"))
    ]
    return cythonize(
        [extension(SHARED, []), *sources],
        shared_utility_qualified_name=SHARED,
        compiler_directives=DIRECTIVES,
        # Other ways to start a process would run this file again in each.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        build_dir="build/checked" if CHECKED else "build/cython",
    )


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        """Some Pythons link with a search path of their own, which must not get into a wheel."""
        if linker := getattr(self.compiler, "linker_so", None):
            self.compiler.linker_so = [word for word in linker if "-rpath," not in word]
        super().build_extensions()


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=[] if os.environ.get("ADAPTIVE_NO_KERNELS") == "1" else kernels(),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
