"""Writes the C++ examples of some pages as one program, whose argument names the one to run.

Arguments: the file to write, and the pages.
"""

import re
import sys
from pathlib import Path

from pages import blocks

INCLUDE = re.compile(r"^#include .*$", re.MULTILINE)


def program(pages):
    includes = {"#include <iostream>", "#include <statelane/statelane.h>"}
    functions, calls = [], []
    examples = [block for page in pages for block in blocks(page) if block.kind == "cpp"]
    for number, block in enumerate(examples):
        includes.update(INCLUDE.findall(block.text))
        page, line = block.place.split(":")
        body = INCLUDE.sub("", block.text).replace("int main() {", "{")
        functions.append(f'void example{number}() {{\n#line {int(line) + 1} "{page}"\n{body}}}')
        calls.append(f'  if (place == "{block.place}") return example{number}(), 0;')
    return "\n".join([*sorted(includes), *functions, "int main(int, char** argv) {",
                      "  const std::string_view place = argv[1];", *calls, "  return 2;", "}\n"])


Path(sys.argv[1]).write_text(program(map(Path, sys.argv[2:])), "utf-8")
