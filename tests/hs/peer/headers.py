"""Compares our headers with Hyperscan's: each constant, field and function type.

Arguments: the C compiler, our headers' folder, and Hyperscan's (empty if it is absent).
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

FIELDS = {
    "hs_compile_error_t": "message expression",
    "hs_platform_info_t": "tune cpu_features reserved1 reserved2",
    "hs_expr_info_t": "min_width max_width unordered_matches matches_at_eod matches_only_at_eod",
    "hs_expr_ext_t": "flags min_offset max_offset min_length edit_distance hamming_distance",
}


def text_of(folder: Path) -> str:
    return "".join(path.read_text() for path in sorted(folder.glob("hs*.h")))


def program(ours: Path, theirs: Path) -> str:
    values = re.findall(r"^#define (HS_\w+) +[(\d]", text_of(theirs), re.MULTILINE)
    for struct, fields in FIELDS.items():
        values.append(f"sizeof({struct})")
        for field in fields.split():
            values += [f"offsetof({struct}, {field})", f"sizeof((({struct}*)0)->{field})"]
    # C refuses a second declaration of another type.
    declarations = re.findall(r"^(?:hs_error_t|const char\*|typedef \w+\*?) \(?\*?\w+\)?\(.*?;",
                              text_of(ours), re.MULTILINE | re.DOTALL)
    assert len(declarations) == 43, declarations
    prints = [f'printf("{value} %lld\\n", (long long)({value}));' for value in values]
    return "\n".join(["#include <stddef.h>", "#include <stdio.h>", '#include "hs.h"',
                      *declarations, "int main(void) {", *prints, "}"])


def output(compiler: str, source: str, headers: Path) -> set[str]:
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "values")
        subprocess.run([compiler, "-std=c11", f"-I{headers}", "-xc", "-", "-o", str(built)],
                       input=source, text=True, check=True)
        return set(subprocess.check_output([built], text=True).splitlines())


def main(compiler: str, ours: Path, folders: list[Path]) -> int:
    theirs = next((folder for folder in folders if (folder / "hs.h").exists()), None)
    if theirs is None:
        print("skipped: Hyperscan's headers are not installed")
        return 77
    source = program(ours, theirs)
    expected = output(compiler, source, theirs)
    assert len(expected) > 80, expected
    different = expected ^ output(compiler, source, ours)
    assert all(line.startswith("HS_PATCH ") for line in different), different
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), [Path(name) for name in sys.argv[3:]]))
