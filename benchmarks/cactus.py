"""A cactus plot as SVG: how many circuits each contender decides within a given time."""

import math
from collections.abc import Mapping, Sequence
from html import escape

WIDTH, HEIGHT, MARGIN = 640, 400, 56
SHORTEST = 0.001
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")


def draw(times: Mapping[str, Sequence[float]], limit: float) -> str:
    most = max(10, *(math.ceil(len(each) / 10) * 10 for each in times.values()), 0)

    def x(count: int) -> float:
        return round(MARGIN + (WIDTH - 2 * MARGIN) * count / most, 1)

    def y(seconds: float) -> float:
        share = math.log(max(seconds, SHORTEST) / SHORTEST) / math.log(limit / SHORTEST)
        return round(HEIGHT - MARGIN - (HEIGHT - 1.5 * MARGIN) * share, 1)

    def text(left: float, top: float, words: str, anchor: str = "middle", colour: str = "black") -> str:
        return f'<text x="{left}" y="{top}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'

    parts = [
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        text(WIDTH / 2, HEIGHT - 14, "circuits decided"),
    ]
    for seconds in [tick for tick in (0.001, 0.01, 0.1, 1, 10, 100) if tick < limit] + [limit]:
        parts.append(f'<path d="M{x(0)} {y(seconds)}H{x(most)}" stroke="#ddd"/>')
        parts.append(text(x(0) - 6, y(seconds) + 4, f"{seconds:g} s", "end"))
    parts += [text(x(count), y(0) + 18, str(count)) for count in range(0, most + 1, 10)]
    for row, ((name, each), colour) in enumerate(zip(times.items(), COLOURS, strict=False)):
        points = " ".join(f"{x(count)},{y(seconds)}" for count, seconds in enumerate(sorted(each), 1))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(text(x(0) + 10, y(limit) + 18 * (row + 1), f"{name} ({len(each)})", "start", colour))
    font = 'font-family="sans-serif" font-size="13"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" {font}>'
    return "\n".join([opening, *parts, "</svg>\n"])
