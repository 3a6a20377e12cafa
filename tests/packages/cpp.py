"""Uses Statelane outside the checkout, in each way that docs/installing.md shows.

Arguments: the folder of the Debian packages, then `debian`, `fetch` or both. `fetch` takes the
committed HEAD.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FIRST_SCAN = "pattern 0 ends at 5\npattern 1 ends at 19\n"
SEARCH = """#include <statelane/search/searcher.h>
#include <iostream>
int main() {
  statelane::Searcher searcher(statelane::Rules::load({"examples/network/web.rules"}));
  searcher.search_paths({"examples/network/traffic.pcap"},
                        [](const statelane::Result& result) { std::cout << result.rule << ' '; });
}
"""


def run(*command, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, **options)
    assert done.returncode == 0, (command, done.stdout)
    return done.stdout


def documented(word):
    page = (ROOT / "docs/installing.md").read_text("utf-8")
    return next(block for block in re.findall(r"```cmake\n(.*?)```", page, re.S) if word in block)


def build_and_run(name, source, lines, *flags):
    folder = Path(name)
    folder.mkdir()
    (folder / "main.cpp").write_text(source)
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.25)\nproject(mine CXX)\n"
        "add_executable(my_program main.cpp)\n" + lines)
    run("cmake", "-G", "Ninja", "-S", folder, "-B", folder / "build", *flags)
    run("cmake", "--build", folder / "build", "-j", str(os.cpu_count()))
    return run(folder / "build/my_program")


def check_debian(packages, first_scan):
    for package in packages.glob("*.deb"):
        run("dpkg-deb", "-x", package, "root")
        assert "libc6" in run("dpkg-deb", "-f", package, "Depends") or "-dev_" in package.name
        if package.name.startswith(("statelane_", "libstatelane0")):
            depends = run("dpkg-deb", "-f", package, "Depends")
            assert all(name in depends for name in ("libarchive", "zlib1g", "libqpdf")), depends
    prefix = Path("root/usr").resolve()
    shutil.copytree(prefix / "share/doc/statelane/examples", "examples")
    assert "AKIAFAKE" in run(prefix / "bin/statelane", "scan", "-f", "examples/demo/rules.txt",
                             "examples/demo/app.log")
    assert (prefix / "share/man/man1/statelane.1").exists()

    where, lines = f"-DCMAKE_PREFIX_PATH={prefix}", documented("find_package")
    for target in ("statelane", "shared"):
        assert build_and_run(target, first_scan, lines.replace("::statelane", f"::{target}"),
                             where) == FIRST_SCAN
    for target, wanted in (("search", " COMPONENTS search)"), ("shared_all", ")")):
        changed = lines.replace("::statelane", f"::{target}").replace(")", wanted, 1)
        assert build_and_run(target, SEARCH, changed, where) == "1000001 1000002 "

    libraries = next(prefix.rglob("statelane.pc")).parents[1]
    found = {**os.environ, "PKG_CONFIG_PATH": f"{libraries}/pkgconfig",
             "LD_LIBRARY_PATH": libraries}
    assert "libarchive.so" in run("pkg-config", "--variable=loaded_libraries", "statelane-all",
                                  env=found)
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "statelane", env=found))
    run("c++", "-std=c++20", "statelane/main.cpp", *flags, "-o", "by-pkg-config")
    assert run("./by-pkg-config", env=found) == FIRST_SCAN


def check_fetch(first_scan):
    head = run("git", "-C", ROOT, "rev-parse", "HEAD").strip()
    lines = documented("FetchContent").replace("GIT_TAG main", f"GIT_TAG {head}")
    assert build_and_run("fetch", first_scan, lines, f"-DSTATELANE_URL=file://{ROOT}") == FIRST_SCAN
    built = [path.name for path in Path("fetch/build").rglob("*") if path.suffix in (".a", ".so")]
    assert built == ["libstatelane.a"], built
    sought = Path("fetch/build/CMakeCache.txt").read_text().lower()
    assert not re.findall("qpdf|libarchive|asmjit|cli11|gtest|divsufsort|pybind", sought)


def main(packages, *ways):
    first_scan = (ROOT / "examples/first_scan.cpp").read_text()
    packages = Path(packages).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for way in ways:
            {"debian": lambda: check_debian(packages, first_scan),
             "fetch": lambda: check_fetch(first_scan)}[way]()
            print(f"C++: the scan ran by way of {way}")


main(*sys.argv[1:])
