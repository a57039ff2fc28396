"""Plots in SVG of time, on a logarithmic scale, against problems solved or against a size."""

import math
from html import escape

WIDTH, HEIGHT = 720, 400
LEFT, RIGHT, TOP, BOTTOM = 70, 570, 20, 345
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]


def text(x: float, y: float, words: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {extra}>{escape(words)}</text>'


def grid_line(x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="#ddd"/>'


def cactus(times: dict[str, list[float]], total: int, limit: float) -> str:
    """`times` holds, for each solver, the seconds of the problems that it solved."""
    step = next(m * 10**e for e in range(9) for m in (1, 2, 5) if total <= 10 * m * 10**e)
    ticks = {count / total: str(count) for count in range(0, total + 1, step)}
    curves = {
        f"{name}: {len(solved)}": [(n / total, each) for n, each in enumerate(sorted(solved), 1)]
        for name, solved in times.items()
    }
    return chart(curves, ticks, f"problems solved within that time each, of {total}", limit)


def growth(times: dict[str, dict[int, float]], caption: str, limit: float) -> str:
    """`times` holds, for each curve, the seconds at each size that was solved."""
    sizes = sorted({size for curve in times.values() for size in curve})
    place = {size: n / max(len(sizes) - 1, 1) for n, size in enumerate(sizes)}
    curves = {
        name: [(place[size], seconds) for size, seconds in sorted(curve.items())]
        for name, curve in times.items()
    }
    return chart(curves, {place[size]: str(size) for size in sizes}, caption, limit)


def chart(
    curves: dict[str, list[tuple[float, float]]],
    ticks: dict[float, str],
    caption: str,
    limit: float,
) -> str:
    """A point is a share of the width, and seconds."""
    fastest = min((seconds for each in curves.values() for _, seconds in each), default=limit)
    low = math.floor(math.log10(fastest))
    high = max(math.ceil(math.log10(limit)), low + 1)

    def x(share: float) -> float:
        return LEFT + (RIGHT - LEFT) * share

    def y(exponent: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (exponent - low) / (high - low)

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for exponent in range(low, high + 1):
        label = f"{10.0**exponent:g} s" if exponent >= 0 else f"{10.0 ** (exponent + 3):g} ms"
        parts.append(grid_line(LEFT, y(exponent), RIGHT, y(exponent)))
        parts.append(text(LEFT - 8, y(exponent) + 4, label, "end"))
    for share, label in ticks.items():
        parts.append(grid_line(x(share), TOP, x(share), BOTTOM))
        parts.append(text(x(share), BOTTOM + 18, label))
    parts.append(text((LEFT + RIGHT) / 2, BOTTOM + 42, caption))
    for number, (legend, curve) in enumerate(curves.items()):
        colour = COLOURS[number % len(COLOURS)]
        points = " ".join(f"{x(share):.1f},{y(math.log10(each)):.1f}" for share, each in curve)
        parts.append(
            f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>'
        )
        parts.append(text(RIGHT + 16, TOP + 12 + 20 * number, legend, "start", f'fill="{colour}"'))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
        f'width="{WIDTH}" font-family="sans-serif" font-size="13">\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )
