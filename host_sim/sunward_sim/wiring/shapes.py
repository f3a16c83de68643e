"""What the pictures are drawn with: pieces of SVG."""

from collections.abc import Iterable
from html import escape

INK, FAINT, POWER, PANEL = "#1f2933", "#5f6b76", "#a61e1e", "#f6f8fa"

Point = tuple[float, float]


def text(
    x: float, y: float, words: str, side: int = 1, size: int = 13, fill: str = INK, bold: bool = False
) -> str:
    """Text that runs from x toward `side`, or is centred on it for 0."""
    anchor = {-1: "end", 0: "middle", 1: "start"}[side]
    weight = ' font-weight="bold"' if bold else ""
    shown = escape("".join(letter for letter in words if letter.isprintable()))
    place = f'x="{x:g}" y="{y + size * 0.35:.0f}" text-anchor="{anchor}"'
    return f'<text {place} font-size="{size}" fill="{fill}"{weight}>{shown}</text>'


def box(x1: float, x2: float, y: float, height: float, fill: str, stroke: str = "none") -> str:
    place = f'x="{min(x1, x2):g}" y="{y:g}" width="{abs(x2 - x1):g}" height="{height:g}"'
    return f'<rect {place} rx="5" fill="{fill}" stroke="{stroke}"/>'


def dot(x: float, y: float, fill: str, radius: float = 4.5, stroke: str = "white") -> str:
    return f'<circle cx="{x:g}" cy="{y:g}" r="{radius:g}" fill="{fill}" stroke="{stroke}"/>'


def line(
    points: Iterable[Point], colour: str, width: float = 2.2, fill: str = "none", dashed: bool = False
) -> str:
    listed = " ".join(f"{round(x, 1):g},{round(y, 1):g}" for x, y in points)
    dashes = ' stroke-dasharray="5 4"' if dashed else ""
    return f'<polyline points="{listed}" fill="{fill}" stroke="{colour}" stroke-width="{width:g}"{dashes}/>'


def page(signature: str, left: int, width: int, height: int, shapes: Iterable[str]) -> str:
    """A whole file, with x from `left`."""
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} 0 {width} {height}" width="{width}" '
        f'height="{height}" font-family="Helvetica, Arial, sans-serif">'
    )
    return "\n".join([signature, opening, box(left, left + width, 0, height, "white"), *shapes, "</svg>", ""])
