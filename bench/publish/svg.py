"""The few SVG shapes that the charts are made of."""

import math
from dataclasses import dataclass
from html import escape

WIDTH = 860
MARGIN = 20
INK = "#222222"
FAINT = "#666666"
GRID = "#e2e2e2"


@dataclass
class LogScale:
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""
    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = math.log(value / self.low) / math.log(self.high / self.low)
        return self.start + share * (self.end - self.start)

    def ticks(self, base: int) -> list[float]:
        powers = (float(base) ** exponent for exponent in range(-10, 20))
        return [power for power in powers if self.low <= power <= self.high]


class Drawing:
    """It has a white ground of its own, so that it reads on a dark page too."""

    def __init__(self, title: str, subtitle: str) -> None:
        self.title = title
        self.shapes: list[str] = []
        self.text(MARGIN, 28, title, size=16)
        self.text(MARGIN, 47, subtitle, colour=FAINT)

    def text(self, x: float, y: float, text: str, anchor: str = "start", size: int = 12,
             colour: str = INK) -> None:
        self.shapes.append(f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" '
                           f'font-size="{size}" fill="{colour}">{escape(text)}</text>')

    def line(self, points: list[tuple[float, float]], colour: str = GRID, width: float = 1) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.shapes.append(
            f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>')

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self.shapes.append(f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" '
                           f'height="{height:.1f}" fill="{colour}"/>')

    def legend(self, colours: dict[str, str]) -> None:
        for index, (name, colour) in enumerate(colours.items()):
            self.box(MARGIN + index * 170, 60, 12, 12, colour)
            self.text(MARGIN + index * 170 + 18, 70, name)

    def finish(self, height: float) -> str:
        return "\n".join([
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height:.0f}" '
            f'viewBox="0 0 {WIDTH} {height:.0f}" font-family="sans-serif">',
            f"<title>{escape(self.title)}</title>",
            '<rect width="100%" height="100%" fill="white"/>', *self.shapes, "</svg>\n"])
