"""The charts of the page, as SVG."""

import math
from collections.abc import Callable
from functools import partial

from results import Results, Row, distinct, figure, number, numbers, select
from svg import FAINT, INK, MARGIN, WIDTH, Drawing, LogScale
from tables import api_rows

# These stay apart for colour-blind readers.
OUR_COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#cc79a7", "#000000")
HYPERSCAN_COLOUR = "#d55e00"
TOP = 90
PANEL_HEIGHT = 165

Curve = list[tuple[float, float]]


def our_colours(runs: dict[str, list[Row]]) -> dict[str, str]:
    return {f"Statelane, {isa}": colour for isa, colour in zip(runs, OUR_COLOURS)}


def short(value: float) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def ratio_bars(title: str, results: Results) -> str:
    runs = api_rows(results)
    ratios = [ratio for rows in runs.values() for ratio in numbers(rows, "unseen")]
    scale = LogScale(min(1, *ratios) / 1.3, max(2, *ratios) * 1.3, 130, WIDTH - MARGIN)
    pitch = 13 * len(runs) + 9
    bottom = TOP + pitch * len(ratios) / len(runs)
    drawing = Drawing(title, results.fact("cpu"))
    drawing.legend(our_colours(runs))
    for tick in scale.ticks(2):
        drawing.line([(scale(tick), TOP), (scale(tick), bottom)])
        drawing.text(scale(tick), bottom + 16, "Hyperscan" if tick == 1 else f"{tick:g}\u00d7",
                     "middle", colour=FAINT)
    for index, rows in enumerate(zip(*runs.values())):
        drawing.text(120, TOP + (index + 0.5) * pitch + 4, rows[0]["workload"], "end")
        for place, (row, colour) in enumerate(zip(rows, OUR_COLOURS)):
            ratio = number(row, "unseen")
            left, right = sorted([scale(1), scale(ratio)])
            y = TOP + index * pitch + 5 + place * 13
            drawing.box(left, y, right - left, 12, colour)
            drawing.text(right + 5, y + 10, figure(ratio), size=11)
    drawing.line([(scale(1), TOP), (scale(1), bottom)], INK)
    return drawing.finish(bottom + 32)


def draw_panel(drawing: Drawing, left: float, top: float, width: float,
               curves: dict[str, Curve]) -> None:
    """Both axes are logarithmic, with 0 drawn a step before 1. `curves` is keyed by colour."""
    zero = 0.5
    xs, ys = zip(*(point for curve in curves.values() for point in curve))
    x_of = LogScale(max(min(xs), zero), max(*xs, 2), left + 36, left + width - 16)
    y_of = LogScale(10 ** math.floor(math.log10(min(ys))), 10 ** math.ceil(math.log10(max(ys))),
                    top + PANEL_HEIGHT - 35, top + 22)
    for tick in y_of.ticks(10):
        drawing.line([(x_of.start, y_of(tick)), (x_of.end, y_of(tick))])
        drawing.text(x_of.start - 5, y_of(tick) + 3, short(tick), "end", 10, FAINT)
    ticks = x_of.ticks(10)
    for tick in ticks + ([0] if min(xs) == 0 else []) + ([max(xs)] if len(ticks) < 2 else []):
        x = x_of(max(tick, zero))
        drawing.line([(x, y_of.start), (x, y_of.end)])
        drawing.text(x, y_of.start + 13, short(tick), "middle", 10, FAINT)
    for colour, curve in curves.items():
        drawing.line([(x_of(max(x, zero)), y_of(y)) for x, y in curve], colour, 2)


def speed_panels(section: str, title: str, results: Results) -> str:
    runs = results.by_isa(section)
    series = distinct(results.best(section), "series")
    columns = min(4, len(series))
    width = (WIDTH - 2 * MARGIN) / columns
    drawing = Drawing(title, results.fact("cpu"))
    drawing.legend({**our_colours(runs), "Hyperscan": HYPERSCAN_COLOUR})

    def curve(rows: list[Row], name: str, column: str) -> Curve:
        return [(number(row, "point"), number(row, column)) for row in select(rows, "series", name)]

    for index, name in enumerate(series):
        left, top = MARGIN + index % columns * width, TOP + index // columns * PANEL_HEIGHT
        curves = {HYPERSCAN_COLOUR: curve(results.best(section), name, "hs_MB/s")}
        for rows, colour in zip(runs.values(), OUR_COLOURS):
            curves[colour] = curve(rows, name, "MB/s")
        drawing.text(left + 36, top + 12, name)
        draw_panel(drawing, left, top, width, curves)
    return drawing.finish(TOP + math.ceil(len(series) / columns) * PANEL_HEIGHT)


def shade(ratio: float) -> str:
    """White at 1, and ever bluer above it or more orange below."""
    strength = min(1, abs(math.log2(ratio)) / (4 if ratio > 1 else 1.5))
    full = (86, 180, 233) if ratio > 1 else (240, 130, 50)
    return "#" + "".join(f"{round(255 + (part - 255) * strength):02x}" for part in full)


def ratio_grid(section: str, title: str, results: Results) -> str:
    runs = results.by_isa(section)
    series, points = (distinct(results.best(section), column) for column in ("series", "point"))
    left, top, pitch = 125, TOP + 5, 22
    grid_width = (WIDTH - left) / len(runs)
    width = (grid_width - 12) / len(points)
    drawing = Drawing(title, results.fact("cpu"))
    for index, name in enumerate(series):
        drawing.text(left - 8, top + index * pitch + 15, name, "end")
    for place, (isa, rows) in enumerate(runs.items()):
        start = left + place * grid_width
        drawing.text(start + width * len(points) / 2, top - 23, f"Statelane, {isa}", "middle")
        for index, point in enumerate(points):
            drawing.text(start + (index + 0.5) * width, top - 6, point.replace(">", ", then "),
                         "middle", 10, FAINT)
        for row in rows:
            x = start + points.index(row["point"]) * width
            y = top + series.index(row["series"]) * pitch
            drawing.box(x, y, width - 1, pitch - 1, shade(number(row, "unseen")))
            drawing.text(x + width / 2, y + 15, figure(number(row, "unseen")), "middle", 11)
    return drawing.finish(top + len(series) * pitch + MARGIN)


def circuit_growth(title: str, results: Results) -> str:
    rows = results.product("circuit-growth")
    colours = dict(zip(distinct(rows, "Circuit"), (OUR_COLOURS[0], *OUR_COLOURS[2:])))
    width = (WIDTH - 2 * MARGIN) / 2
    drawing = Drawing(title, "Yosys, synth_xilinx -family xc7; memory on chip and off")
    drawing.legend(colours)
    for index, column in enumerate(("Cells", "Memory bits")):
        left = MARGIN + index * width
        drawing.text(left + 36, TOP + 12, column)
        draw_panel(drawing, left, TOP, width, {
            colour: [(number(row, "Rules"), number(row, column))
                     for row in select(rows, "Circuit", name)]
            for name, colour in colours.items()})
    return drawing.finish(TOP + PANEL_HEIGHT)


# Each has a title, and a function of the title and the results.
CHARTS: dict[str, tuple[str, Callable[[str, Results], str]]] = {
    "circuit-growth": ("The size of a circuit by the number of Snort patterns", circuit_growth),
    "workloads": ("Speed on unseen input, over Hyperscan's", ratio_bars),
    "sweep-count": ("MB/s by the number of patterns", partial(speed_panels, "sweep-count")),
    "sweep-mixed": ("MB/s by the number of short strings among 1,000 long literals",
                    partial(speed_panels, "sweep-mixed")),
    "sweep-blocks": ("MB/s by the bytes in a block", partial(speed_panels, "sweep-blocks")),
    "sweep-inputs": ("Speed over Hyperscan's, by kind of input",
                     partial(ratio_grid, "sweep-inputs")),
    "sweep-change": ("Speed over Hyperscan's, after the input changes its kind",
                     partial(ratio_grid, "sweep-change")),
}
