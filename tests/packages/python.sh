#!/bin/bash
# Runs a scan outside the checkout: from a wheel, and from pip's install of the committed HEAD.
# It needs no package index. With ccache, the second build costs little.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-/usr/bin/python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH
export TMPDIR=$work PIP_NO_INDEX=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_CACHE_DIR=1
if command -v ccache >/dev/null; then
  export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$work CCACHE_NOHASHDIR=1
  export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
fi

# check NAME REQUIREMENT: installs it in an environment of its own, and scans the example log.
check() {
  "$python" -m venv --system-site-packages --without-pip "$1"
  "$1/bin/python" -m pip install --quiet --no-build-isolation --ignore-installed "$2"
  "$1/bin/python" - "$root/examples/demo" <<'PYTHON'
import pathlib, sys
import statelane

package = pathlib.Path(statelane.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists() and (package / "_native.pyi").exists()
assert statelane.compile([r"\d+", "é"]).findall("é 42") == ["é", "42"]
demo = pathlib.Path(sys.argv[1])
results = statelane.Rules.load(demo / "rules.txt").scan_files(demo / "app.log")
assert (results[0].line, results[0].text) == (2, b"AKIAFAKEFAKEFAKE0000"), results
PYTHON
  echo "Python: the scan ran from $1"
}

# The wheel is built from the source archive, which shows that to be complete.
git clone --quiet "$root" source
"$python" -m build --no-isolation --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
check wheel dist/*.whl
check git "git+file://$root"
