"""Has CMake build the extension module. All else about the package is in pyproject.toml."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = "build-wheel"  # since `make` has build/


class BuildWithCMake(build_ext):
    """It honours CMAKE_ARGS, and CMake's own variables such as CMAKE_BUILD_PARALLEL_LEVEL."""

    def build_extension(self, extension: Extension) -> None:
        if shutil.which("cmake") is None:
            sys.exit("CMake is not installed; docs/python.md lists what the build needs")
        build = ROOT / BUILD
        # An isolated build has its tools in a new place each time, so the cache cannot be kept.
        subprocess.check_call([
            "cmake", "--fresh", "-S", str(ROOT), "-B", str(build), "-DSTATELANE_PYTHON=ON",
            "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG",
            f"-DPython_EXECUTABLE={sys.executable}", f"-Dpybind11_DIR={pybind11.get_cmake_dir()}",
            *shlex.split(os.environ.get("CMAKE_ARGS", ""))])
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.check_call(["cmake", "--build", str(build), "-j", jobs])
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python" / "statelane" / target.name, target)


def version() -> str:
    listed = (ROOT / "CMakeLists.txt").read_text("utf-8")
    return str(re.findall(r"project\(statelane\s+VERSION (\S+)", listed)[0])


setup(version=version(), ext_modules=[Extension("statelane._native", [])],
      cmdclass={"build_ext": BuildWithCMake}, options={"build": {"build_base": BUILD}})
