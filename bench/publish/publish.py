#!/usr/bin/env python3
"""Rewrites the marked parts of Markdown pages, and their charts, from the benchmark's results.

A part lies between `<!-- KIND: NAME -->` and `<!-- end -->`. KIND is table, chart, or csv for a
product's results as they are.
"""

import argparse
import re
import sys
from pathlib import Path

from charts import CHARTS
from results import NotMeasured, Results
from tables import TABLES, whole

PART = re.compile(r"(<!-- (table|chart|csv): ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def replace_file(path: Path, text: str) -> None:
    path.parent.mkdir(exist_ok=True)
    temporary = path.with_name(path.name + ".tmp")
    temporary.write_text(text, "utf-8")
    temporary.replace(path)


def publish(results: Results, page: Path) -> None:
    files: dict[Path, str] = {}

    def render(kind: str, name: str) -> str:
        if kind == "csv":
            return whole(results.product(name))
        if kind == "table" and name in TABLES:
            return TABLES[name](results)
        if kind == "table" or name not in CHARTS:
            sys.exit(f"{page}: there is no {kind} called {name}")
        title, draw = CHARTS[name]
        files[page.parent / "charts" / f"{name}.svg"] = draw(title, results)
        return f"![{title}](charts/{name}.svg)"

    text = PART.sub(lambda part: f"{part[1]}{render(part[2], part[3])}\n\n{part[4]}",
                    page.read_text("utf-8"))
    if PART.search(text):
        files[page] = text
    for path, content in files.items():
        replace_file(path, content)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="the folder that statelane-bench wrote")
    parser.add_argument("pages", type=Path, nargs="+")
    arguments = parser.parse_args()
    try:
        for page in arguments.pages:
            publish(Results(arguments.results), page)
    except NotMeasured as section:
        sys.exit(f"{arguments.results} has no {section}.csv, so {page} was not changed. "
                 "Run: make bench")
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
