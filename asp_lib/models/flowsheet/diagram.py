"""A plant's flow diagram, as the text of an SVG picture."""

from html import escape

from asp_lib.core.units import number_text
from asp_lib.models.flowsheet.layout import Layout

_WATER, _SLUDGE, _INK = "#0072B2", "#8A5A2B", "#222222"
_LEFT, _PITCH, _WIDTH, _TOP, _FLOOR, _LANE = 30, 140, 116, 48, 118, 26


def svg(layout: Layout) -> str:
    """The tanks in a row, with the feed above them and a lane for each pump below."""
    settings, middle, parts = layout.settings, (_TOP + _FLOOR) / 2, []

    def text(x: float, y: float, words: str, colour: str = _INK, anchor: str = "middle") -> None:
        parts.append(
            f'<text x="{x}" y="{y}" fill="{colour}" text-anchor="{anchor}">{escape(words)}</text>'
        )

    def arrow(path: str, colour: str) -> None:
        tip = f'marker-end="url(#tip{colour[1:]})"'
        parts.append(f'<path d="M{path}" stroke="{colour}" stroke-width="2" fill="none" {tip}/>')

    def vessel(cell: int, outline: str, fill: str, lines: list[str]) -> None:
        left = _LEFT + _PITCH * cell
        parts.append(
            f'<path d="M{left},{_TOP} h{_WIDTH} {outline} z" fill="{fill}" stroke="{_INK}"/>'
        )
        for number, line in enumerate(lines):
            text(left + _WIDTH / 2, _TOP + 19 + 18 * number, line)

    for cell, name in enumerate(layout.tanks):
        air = f"DO {settings.held[cell]:.3g} mg/L" if settings.held[cell] else "no air"
        if settings.transfer[cell]:
            air = f"KLa {settings.transfer[cell] / 24:.3g} /h"
        lines = [name, f"{number_text(layout.volumes[cell])} m³", air]
        vessel(cell, f"V{_FLOOR} h-{_WIDTH}", "#E4D5BF" if air == "no air" else "#F8F1E7", lines)
        left = _LEFT + _PITCH * cell
        arrow(f"{left + _WIDTH},{middle} H{left + _PITCH}", _SLUDGE)
        if share := settings.feed[cell]:
            arrow(f"4,22 H{left + 20} V{_TOP}", _WATER)
            text(left + 28, 39, f"{100 * share:.3g} %", _WATER, "start")
    text(4, 15, "influent", _WATER, "start")
    size = "ideal" if layout.ideal else f"{number_text(layout.area)} m²"
    cone = f"v46 l-{_WIDTH / 2},{_FLOOR - _TOP - 46} l-{_WIDTH / 2},{46 + _TOP - _FLOOR}"
    vessel(layout.top, cone, "#E3F1FA", ["settler", size])
    right = _LEFT + _PITCH * layout.top + _WIDTH
    arrow(f"{right},{middle} h76", _WATER)
    text(right + 8, middle - 9, "effluent", _WATER, "start")

    pumps = zip(
        layout.pumps, layout.sources[layout.pumped], layout.targets[layout.pumped], strict=True
    )
    for number, (name, source, target) in enumerate(pumps):
        # Each pump has its own places on a tank's floor, so that no two pipes lie together.
        lane, shift = _FLOOR + _LANE * (number + 1), 40 * (number + 1) / len(layout.pumps)
        start = _LEFT + _PITCH * min(source, layout.top) + _WIDTH / 2
        start += shift if source < layout.top else 0
        label = f"{name}, {number_text(settings.pumps[number])} m³/d"
        if target == layout.outside:
            arrow(f"{start},{_FLOOR} V{lane} H{right + 76}", _SLUDGE)
            text(right + 64, lane - 6, label, _SLUDGE, "end")
        else:
            end = _LEFT + _PITCH * target + _WIDTH / 2 - shift
            arrow(f"{start},{_FLOOR} V{lane} H{end} V{_FLOOR}", _SLUDGE)
            text((start + end) / 2, lane - 6, label, _SLUDGE)

    tips = "".join(
        f'<marker id="tip{colour[1:]}" refX="5" refY="2.5" markerWidth="5" markerHeight="5" '
        f'orient="auto"><path d="M0,0 5,2.5 0,5z" fill="{colour}"/></marker>'
        for colour in (_WATER, _SLUDGE)
    )
    width, height = right + 80, _FLOOR + _LANE * len(layout.pumps) + 10
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{1.2 * width:.0f}" viewBox="0 0 '
        f'{width} {height}" font-family="sans-serif" font-size="13" style="background:white">'
        f"{tips}{''.join(parts)}</svg>"
    )
