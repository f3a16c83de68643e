"""Charts as inline SVG. Places are percentages, so a chart fits any width while its text keeps its size.

A `style` is one or more of style.css's classes, joined by dots.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

import numpy as np
from numpy.typing import ArrayLike

from sunward_sim.arrays import Array, Whole
from sunward_sim.radiation.trig import floats
from sunward_sim.report.markup import Content, Html, tag


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: Mapping[float, str]

    def share(self, values: ArrayLike) -> Array:
        return 100 * (floats(values) - self.low) / (self.high - self.low)


def scale_over(values: ArrayLike, unit: str = "", step: float | None = None) -> Scale:
    """A scale with round ticks that holds `values` and zero."""
    low, high = min(0, np.nanmin(floats(values))), max(0, np.nanmax(floats(values)))
    rough = (high - low or 1) / 5
    power = 10 ** floor(log10(rough))
    step = step or next(power * size for size in (1, 2, 2.5, 5, 10) if power * size >= rough)
    first = floor(low / step + 0.02)
    ticks = [step * n for n in range(first, max(first + 1, ceil(high / step - 0.02)) + 1)]
    return Scale(ticks[0], ticks[-1], {tick: f"{tick:,g}{unit}" for tick in ticks})


HOURS = Scale(0, 24, {hour: f"{hour:02d}:00" for hour in (0, 6, 12, 18)})


@dataclass(frozen=True)
class Plot:
    x: Scale
    y: Scale

    def _at(self, x: float, y: float) -> tuple[str, str]:
        return f"{self.x.share(x):.2f}%", f"{100 - self.y.share(y):.2f}%"

    def line(self, xs: ArrayLike, ys: ArrayLike, style: str) -> Html:
        return _stretched(100, 100, polyline(self.x.share(xs), 100 - self.y.share(ys), style))

    def dots(self, xs: ArrayLike, ys: ArrayLike, style: str, radius: float = 3) -> list[Html]:
        places = [self._at(x, y) for x, y in zip(floats(xs), floats(ys), strict=True) if not np.isnan(y)]
        return [tag("circle.fill." + style, cx=x, cy=y, r=radius) for x, y in places]

    def bar(self, x: float, low: float, high: float, style: str, tip: str) -> Html:
        left, top = self._at(x - 0.36, high)
        width, height = self.x.share(self.x.low + 0.72), self.y.share(high) - self.y.share(low)
        size = {"width": f"{width:.2f}%", "height": f"{height:.2f}%"}
        return tag("rect.fill." + style, tag("title", tip), x=left, y=top, **size)

    def label(self, x: float, y: float, text: str) -> Html:
        left, top = self._at(x, y)
        return tag("text.strong", text, x=left, y=top, dy=-10, text_anchor="middle")

    def draw(self, description: str, marks: Content, height: int = 230) -> Html:
        frame = []
        for value, text in self.y.ticks.items():
            y = self._at(0, value)[1]
            frame.append(tag("line.grid", x1=0, x2="100%", y1=y, y2=y))
            frame.append(tag("text", text, x=-7, y=y, dy=4, text_anchor="end"))
        crowded = len(self.x.ticks) > 7
        for number, (value, text) in enumerate(self.x.ticks.items()):
            kind = "text.spare" if crowded and number % 2 else "text"
            frame.append(tag(kind, text, x=self._at(value, 0)[0], y="100%", dy=18, text_anchor="middle"))
        picture = tag("svg", frame, marks, width="100%", height=height, role="img", aria_label=description)
        return tag("div.plot", picture)


def _stretched(width: int, height: int, content: Content) -> Html:
    return tag("svg", content, viewBox=f"0 0 {width} {height}", preserveAspectRatio="none")


def polyline(xs: Array, ys: Array, style: str) -> Html:
    """A line that breaks at each NaN."""
    steps, pen = [], "M"
    for x, y in zip(xs, ys, strict=True):
        if np.isnan(x + y):
            pen = "M"
        else:
            steps.append(f"{pen}{x:.2f} {y:.2f}")
            pen = "L"
    return tag("path.line." + style, d="".join(steps))


def cells(classes: Whole, styles: Sequence[str]) -> Html:
    """A grid that fills its chart, top row first. Each cell is an index into `styles`, or -1 for none."""
    runs: list[list[str]] = [[] for _ in styles]
    for y, row in enumerate(classes):
        edges = np.flatnonzero(np.diff(row, prepend=-2, append=-2))
        for x, width in zip(edges, np.diff(edges), strict=False):
            if row[x] >= 0:
                runs[row[x]].append(f"M{x} {y}h{width}v1h-{width}z")
    paths = [
        tag("path.cells.fill." + style, d="".join(run))
        for style, run in zip(styles, runs, strict=True)
        if run
    ]
    return _stretched(classes.shape[1], classes.shape[0], paths)


def legend(keys: Iterable[tuple[str, str]]) -> Html:
    """Pairs of text and style. With "stroke" in the style, the key is a line."""
    return tag("div.legend", (tag("span", tag("i." + style), text) for text, style in keys))


def ranking(rows: Sequence[tuple[str, float, str, str]], layout: str = "beside", least: float = 0) -> Html:
    """Level bars from a name, a size, a style and a text, "beside" or "beneath" those.

    A full bar is the greatest size, or `least` if that is more. A negative size gets no bar.
    """
    longest = max(least, *(size for _, size, _, _ in rows))

    def bar(size: float, style: str) -> Html:
        return tag("div", tag("i." + style, style=f"width:{100 * size / longest if size > 0 else 0:.1f}%"))

    return tag(
        "div.ranking." + layout,
        ([tag("span", name), bar(size, style), tag("b", text)] for name, size, style, text in rows),
    )
