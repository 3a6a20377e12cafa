"""The Markdown for each marked part of the page."""

from collections.abc import Callable, Iterable, Sequence
from statistics import geometric_mean

from results import Results, Row, distinct, figure, number, numbers, select

Cell = str | float

ENGINES = {"api": "C++", "libhs": "libhs"}
SWEEPS = ("count", "mixed", "blocks", "inputs", "change")
# The sweeps whose points have an order, and so steps.
STEPPED_SWEEPS = SWEEPS[:3]
LOW_RATIO = 0.7
STEEP_STEP = 2
CLIFFS_SHOWN = 10


def table(header: Sequence[str], rows: Iterable[Sequence[Cell]], labels: int = 1) -> str:
    """The first `labels` columns are aligned left."""
    def line(cells: Sequence[Cell]) -> str:
        texts = (cell if isinstance(cell, str) else figure(cell) for cell in cells)
        return "| " + " | ".join(text.replace("|", "\\|") for text in texts) + " |"

    rule = ["---"] * labels + ["---:"] * (len(header) - labels)
    return "\n".join(map(line, [header, rule, *rows]))


def whole(rows: list[Row]) -> str:
    """A table as it was measured."""
    def cell(text: str) -> Cell:
        if text.isdigit():
            return f"{int(text):,}"
        try:
            return float(text or "nan")
        except ValueError:
            return text

    return table(list(rows[0]), ([cell(text) for text in row.values()] for row in rows))


def cells(row: Row, *columns: str) -> list[Cell]:
    return [number(row, column) for column in columns]


def counts(row: Row, *columns: str) -> list[Cell]:
    return [f"{number(row, column):,.0f}" if row[column] else "-" for column in columns]


def api_rows(results: Results) -> dict[str, list[Row]]:
    return {isa: select(rows, "engine", "api") for isa, rows in results.by_isa("workloads").items()}


def memory(row: Row) -> float:
    return max(number(row, "stated_MB"), number(row, "heap_MB"))


def extreme(rows: list[Row], value: Callable[[Row], float], sign: int = 1) -> str:
    """The greatest value, or with a sign of -1 the least, and its workload."""
    row = max(rows, key=lambda row: sign * value(row))
    return f"{figure(value(row))} ({row['workload']})"


def machine(results: Results) -> str:
    fact = results.fact
    return (f"Measured on {fact('cpu')} at {float(fact('MHz')) / 1000:.1f} GHz, on "
            f"{fact('inputs')} rules and inputs, with Statelane {fact('statelane')} and Hyperscan "
            f"{fact('hyperscan')}. Hyperscan uses {fact('hyperscan_isa')} throughout, also where "
            "Statelane is held to a narrower instruction set.")


def headline(results: Results) -> str:
    isa, measured = next(iter(results.by_isa("workloads").items()))
    measured = select(measured, "engine", "libhs")
    streamed = select(results.best("streams"), "stream", "block")

    def spread(rows: list[Row], column: str, held_out: bool) -> str:
        values = [number(row, column) for row in rows if (row["group"] == "held-out") == held_out]
        if not values:
            return "-"
        return f"{figure(geometric_mean(values))} ({figure(min(values))} to {figure(max(values))})"

    held_out = len(select(measured, "group", "held-out"))
    header = ["Times as fast: geometric mean, and range", f"{held_out} held-out rule sets",
              f"{len(measured) - held_out} that we tune on"]
    lines = (("Scanning", measured, "unseen"),
             ("Streams, in 1,500-byte writes", streamed, "unseen"),
             ("Compiling", measured, "faster"))
    return (f"Beside Hyperscan {results.fact('hyperscan')}, with equal matches, on one core of "
            f"{results.fact('cpu')} with {isa}:\n\n"
            + table(header, ([name, spread(rows, column, True), spread(rows, column, False)]
                             for name, rows, column in lines)))


def summary(results: Results) -> str:
    runs = {f"{group}, {isa}": select(rows, "group", group)
            for isa, rows in api_rows(results).items() for group in distinct(rows, "group")}
    lines: dict[str, Callable[[list[Row]], Cell]] = {
        "Unseen speed over Hyperscan's, geometric mean":
            lambda rows: geometric_mean(numbers(rows, "unseen")),
        "The same, worst workload":
            lambda rows: extreme(rows, lambda row: number(row, "unseen"), -1),
        "Cold speed over Hyperscan's, geometric mean":
            lambda rows: geometric_mean(numbers(rows, "cold")),
        "Compile, times faster, geometric mean":
            lambda rows: geometric_mean(numbers(rows, "faster")),
        "Longest compile, ms": lambda rows: extreme(rows, lambda row: number(row, "compile_ms")),
        "Most memory, MB": lambda rows: extreme(rows, memory),
        "Longest stall, ms": lambda rows: extreme(rows, lambda row: number(row, "stall_ms")),
    }
    return table(["Figure", *runs],
                 ([name, *map(line, runs.values())] for name, line in lines.items()))


def gains(results: Results) -> str:
    lines: list[list[Cell]] = []
    for isa, measured in results.by_isa("workloads").items():
        for group in distinct(measured, "group"):
            rows = select(select(measured, "engine", "libhs"), "group", group)
            means = [geometric_mean(numbers(rows, column))
                     for column in ("unseen", "gain", "cold_gain")]
            lines.append([group, isa, *means, extreme(rows, lambda row: number(row, "gain"), -1)])
    return table(["Group", "With", "Over Hyperscan", "Over the release", "The same, cold",
                  "Least over the release"], lines, labels=2)


def speed(results: Results) -> str:
    runs = api_rows(results)
    header = ["Workload", "Hyperscan, MB/s"]
    for isa in runs:
        header += [f"{isa}, MB/s", "Unseen ratio", "Cold ratio"]
    return table(header, (
        [rows[0]["workload"], number(rows[0], "hs_MB/s"),
         *(cell for row in rows for cell in cells(row, "MB/s", "unseen", "cold"))]
        for rows in zip(*runs.values())))


def costs(results: Results) -> str:
    header = ["Workload", "Compile, ms", "Hyperscan, ms", "Times faster", "Memory, MB",
              "Hyperscan, MB", "Longest stall, ms"]
    return table(header, (
        [row["workload"], *cells(row, "compile_ms", "hs_ms", "faster"), memory(row),
         *cells(row, "hs_MB", "stall_ms")]
        for row in select(results.best("workloads"), "engine", "api")))


def cycles(results: Results) -> str:
    megahertz = float(results.fact("MHz"))
    runs = api_rows(results)
    lines: list[list[Cell]] = [
        [rows[0]["workload"], megahertz / number(rows[0], "hs_MB/s"),
         *(megahertz / number(row, "MB/s") for row in rows)] for rows in zip(*runs.values())]
    limits = {"Reading from memory": float(results.fact("memory_read_MB/s")),
              "One dependent load a byte": float(results.fact("dependent_load_MB/s"))}
    return "\n\n".join([
        table(["Limit", "MB/s", "Cycles a byte"],
              ([name, rate, megahertz / rate] for name, rate in limits.items())),
        table(["Cycles a byte", "Hyperscan", *runs], lines)])


def peers(results: Results) -> str:
    measured = results.best("peers")
    header = ["Workload"]
    for peer in distinct(measured, "peer"):
        header += [f"{peer}, MB/s", "Compile, ms", "Dropped"]

    def part(row: Row) -> list[Cell]:
        return [row["note"] or number(row, "MB/s"), number(row, "compile_ms"),
                *counts(row, "dropped")]

    return table(header, (
        [name, *(cell for row in select(measured, "workload", name) for cell in part(row))]
        for name in distinct(measured, "workload")))


def starts(results: Results) -> str:
    rows = results.best("starts")
    mean = geometric_mean(1 + cost / 100 for cost in numbers(rows, "cost_%"))
    lines: list[list[Cell]] = [
        [row["workload"], *cells(row, "ends_MB/s", "starts_MB/s", "cost_%")] for row in rows]
    return table(["Workload", "Ends, MB/s", "With starts, MB/s", "Added time, %"],
                 lines + [["Geometric mean", "", "", (mean - 1) * 100]])


def streams(results: Results) -> str:
    best = results.best("streams")
    shapes = distinct(best, "stream")
    lines: list[list[Cell]] = []
    for name in distinct(best, "workload"):
        rows = select(best, "workload", name)
        sized = [row for row in rows if row["largest_B"]]
        largest = max(sized, key=lambda row: number(row, "largest_B"))
        lines.append([name, *numbers(rows, "unseen"),
                      *counts(largest, "largest_B", "hs_B", "heap_B", "compressed_B")])
    means: list[list[Cell]] = [
        [group, isa, *(geometric_mean(numbers(select(select(rows, "group", group), "stream", shape),
                                              "unseen")) for shape in shapes)]
        for isa, rows in results.by_isa("streams").items() for group in distinct(rows, "group")]
    return "\n\n".join([
        table(["Geometric mean", "With", *shapes], means, labels=2),
        table(["Workload", *shapes, "Largest stream, B", "`hs_stream_size`",
               "With handle and `malloc`, B", "Fresh and compressed, B"], lines)])


def stages(results: Results) -> str:
    names = ("filter", "verify", "sweep", "fallback", "report", "learn", "outside")
    return table(["Workload", *(name.capitalize() for name in names)], (
        [row["workload"], *counts(row, *(f"{name}_%" for name in names))]
        for row in results.best("stages")))


def sharing(results: Results) -> str:
    rows = results.best("sharing")
    return table(["Two threads over one, geometric mean", "The least", "Slowest first scanner, ms",
                  "Slowest second scanner, ms"],
                 [[geometric_mean(numbers(rows, "two_threads")),
                   extreme(rows, lambda row: number(row, "two_threads"), -1),
                   extreme(rows, lambda row: number(row, "first_scanner_ms")),
                   extreme(rows, lambda row: number(row, "second_scanner_ms"))]], labels=0)


def cliffs(results: Results) -> str:
    """The jobs with the lowest ratios."""
    rows = sorted(results.best("cliffs"), key=lambda row: number(row, "unseen"))
    return table(["Job", "Mode", "MB/s", "Hyperscan, MB/s", "Ratio"], (
        [f"`{row['job'].replace('`', '')}`", row["mode"], *cells(row, "MB/s", "hs_MB/s", "unseen")]
        for row in rows[:CLIFFS_SHOWN]), labels=2)


def compiling(results: Results) -> str:
    names = {**ENGINES, "hyperscan": "Hyperscan"}
    return table(["Patterns", "Through", "ms", "Peak memory, MB"], (
        [row["patterns"].replace("\\", "\\\\"), names[row["engine"]], *cells(row, "ms", "peak_MB")]
        for row in results.best("compile")), labels=2)


def hostile(results: Results) -> str:
    return table(["Pattern", "Mode", "Input", "1 MB, MB/s", "10 MB, MB/s", "100 MB, MB/s"], (
        [f"`{row['pattern']}`", row["mode"], row["input"],
         *cells(row, "1MB_MB/s", "10MB_MB/s", "100MB_MB/s")]
        for row in results.best("hostile")), labels=3)


def spans(results: Results) -> str:
    return table(["Pattern", "Outcome", "MB", "Seconds"], (
        [f"`{row['pattern']}`", row["outcome"], row["MB"], number(row, "seconds")]
        for row in results.best("spans")), labels=2)


def threads(results: Results) -> str:
    return table(["One thread, MB/s", "Two threads, times that", "Two processes, times that"], (
        cells(row, "one_thread_MB/s", "two_threads", "two_processes")
        for row in results.best("threads")), labels=0)


def command(results: Results) -> str:
    header = ["Words", "Output", "Statelane with", "Statelane, s", "ripgrep, s", "ugrep, s",
              "Times the faster"]
    return table(header, (
        [row["workload"], row["output"], isa,
         *cells(row, "statelane_s", "ripgrep_s", "ugrep_s", "faster")]
        for isa, rows in results.by_isa("command").items() for row in rows), labels=3)


def steep_steps(rows: list[Row]) -> int:
    factors = [number(a, "MB/s") / number(b, "MB/s") for a, b in zip(rows, rows[1:])
               if a["series"] == b["series"]]
    return sum(max(factor, 1 / factor) > STEEP_STEP for factor in factors)


def sweeps(results: Results) -> str:
    lines: list[list[Cell]] = []
    for sweep in SWEEPS:
        for isa, rows in results.by_isa(f"sweep-{sweep}").items():
            ratios = numbers(rows, "unseen")
            worst = rows[ratios.index(min(ratios))]
            lines.append([sweep, isa, str(len(rows)), geometric_mean(ratios),
                          f"{figure(min(ratios))} ({worst['series']}, {worst['point']})",
                          str(sum(ratio < LOW_RATIO for ratio in ratios)),
                          str(steep_steps(rows)) if sweep in STEPPED_SWEEPS else "-"])
    return table(["Sweep", "Statelane with", "Points", "Ratio, geometric mean", "Worst",
                  f"Points under {LOW_RATIO}", f"Steps over {STEEP_STEP} times"], lines, labels=2)


TABLES = {part.__name__: part for part in (
    machine, headline, summary, gains, speed, costs, stages, cycles, peers, starts, streams,
    sharing, cliffs, compiling, hostile, spans, threads, command, sweeps)}
