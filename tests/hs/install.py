"""Builds a C client through libhs.pc, from the build folder and from an installation.

Arguments: cmake, the build folder, the C compiler and its flags.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path


def check_client(compiler: list[str], libraries: Path, program: Path) -> None:
    environment = {**os.environ, "PKG_CONFIG_PATH": str(libraries / "pkgconfig"),
                   "LD_LIBRARY_PATH": str(libraries)}
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "libhs = 5.4.0"],
                                    env=environment, text=True)
    source = Path(__file__).with_name("client.c")
    subprocess.check_call([*compiler, "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror",
                           str(source), "-o", str(program), *shlex.split(flags)])
    output = subprocess.check_output([program], env=environment, text=True)
    assert output == "1-3\n", output


def main(cmake: str, build: Path, compiler: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        root, program = Path(scratch, "root"), Path(scratch, "client")
        check_client(compiler, build / "hs", program)
        subprocess.check_call([cmake, "--install", str(build), "--component", "hs"],
                              env={**os.environ, "DESTDIR": str(root)})
        files = [path for path in root.rglob("*") if path.is_file()]
        assert all("statelane-hs" in path.relative_to(root).parts for path in files), files
        (runtime,) = root.rglob("libhs_runtime.so.5")
        check_client(compiler, runtime.parent, program)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), [sys.argv[3], *shlex.split(" ".join(sys.argv[4:]))])
