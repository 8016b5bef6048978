"""A page with a title, a base map, a scale bar and a row of legends."""

import math
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from infraccs.publish.palette import BORDER, KINDS, LAND, PUMP, SEA

from .frame import Frame
from .style import INK, MUTED, WIDTH_IN

MARGIN_IN = 0.06
TITLE_IN = 0.48
LEGEND_TITLE_IN = 0.28
KEY_IN = 0.18
MAP_IN = WIDTH_IN - 2 * MARGIN_IN
SYMBOLS = KINDS | {"pump": PUMP}
MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^"}
AREAS = {"circle": 4 / math.pi, "square": 1, "diamond": 1, "triangle": 2}  # so that equal amounts cover equal areas
SMALLEST_PT2 = 2.5

Key = tuple[Line2D, str]


class Canvas:
    def __init__(self, frame: Frame, title: str, subtitle: str, keys: int = 4, on: Figure | Axes | None = None) -> None:
        """With room for a legend of so many keys. It fills an empty figure, or keeps to the axes of a user's."""
        self.frame = frame
        self._is_whole_page = not isinstance(on, Axes)
        if isinstance(on, Axes):
            self.axes = on
            self.axes.set_aspect("equal")
        else:
            self.axes = _lay_out(on or Figure(), frame, keys)
        self.figure = cast(Figure, self.axes.figure)
        self.axes.set(facecolor=SEA, xticks=[], yticks=[])
        self.axes.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north))
        self.axes.spines[:].set(color=MUTED, linewidth=0.5)
        land = PathCollection(frame.land, facecolors=LAND, edgecolors=BORDER, linewidths=0.35, zorder=0, gid="land")
        self.axes.add_collection(land, autolim=False)
        if self._is_whole_page:
            above: dict[str, Any] = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
            self.axes.annotate(title, xytext=(0, 19), fontsize=10 if len(title) < 65 else 7, weight="bold", **above)
            self.axes.annotate(subtitle, xytext=(0, 6), color=MUTED, **above)
        else:
            self.axes.set_title(title, parse_math=False)
        self._scale_bar()

    @property
    def km_per_point(self) -> float:
        map_in = (
            MAP_IN if self._is_whole_page else self.axes.get_position().width * self.figure.bbox.width / self.figure.dpi
        )
        return self.frame.width_km / (72 * map_in)

    def mark(self, kind: str, degrees: np.ndarray, areas_pt2: Any, **options: Any) -> None:
        """Places in the symbol of their kind, the small on top of the large."""
        areas = np.maximum(np.broadcast_to(areas_pt2, len(degrees)), SMALLEST_PT2) * AREAS[SYMBOLS[kind].shape]
        order = np.argsort(-areas, kind="stable")
        look: dict[str, Any] = {
            "facecolors": SYMBOLS[kind].colour,
            "edgecolors": "white",
            "linewidths": 0.3,
            "zorder": 4,
        }
        x, y = self.frame.to_km(degrees)[order].T
        self.axes.scatter(x, y, s=areas[order], marker=MARKERS[SYMBOLS[kind].shape], **look | options)

    def legends(self, *groups: tuple[str, Sequence[Key]]) -> None:
        """Side by side under the map, or as one beside a user's axes. Empty ones are left out."""
        if not self._is_whole_page:
            self._one_legend([group for group in groups if group[1]])
            return
        for k, (title, keys) in enumerate(group for group in groups if group[1]):
            legend = self.figure.legend(
                *zip(*keys, strict=True),
                title=title,
                loc="upper left",
                bbox_to_anchor=(k / 4, 0),
                bbox_transform=self.axes.transAxes,
                alignment="left",
                labelspacing=0.65,
                borderpad=0.2,
            )
            legend.get_title().set_fontweight("bold")

    def _one_legend(self, groups: list[tuple[str, Sequence[Key]]]) -> None:
        entries = [key for title, keys in groups for key in [(Line2D([], [], ls=""), title), *keys]]
        legend = self.axes.legend(*zip(*entries, strict=True), loc="center left", bbox_to_anchor=(1, 0.5))
        for text in legend.get_texts():
            if text.get_text() in dict(groups):
                text.set_fontweight("bold")

    def _scale_bar(self) -> None:
        frame = self.frame
        point = self.km_per_point
        length_km = round_down(frame.width_km / 5)
        x = frame.east - 12 * point - length_km
        y = frame.south + 10 * point
        ticks = [y + 3 * point, y, y, y + 3 * point]
        self.axes.plot([x, x, x + length_km, x + length_km], ticks, color=INK, linewidth=0.8, zorder=9, gid="scale")
        label = self.axes.text(x + length_km / 2, y + 4 * point, f"{length_km:,.0f} km", ha="center", fontsize=7)
        label.set(zorder=8, bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1})


def _lay_out(figure: Figure, frame: Frame, keys: int) -> Axes:
    legend_in = LEGEND_TITLE_IN + KEY_IN * keys
    map_in = MAP_IN * frame.height_km / frame.width_km
    height_in = TITLE_IN + map_in + legend_in
    figure.set_size_inches(WIDTH_IN, height_in)
    return figure.add_axes((MARGIN_IN / WIDTH_IN, legend_in / height_in, MAP_IN / WIDTH_IN, map_in / height_in))


def marker_key(kind: str, label: str | None = None, area_pt2: float = 25, **options: Any) -> Key:
    size = math.sqrt(max(area_pt2, SMALLEST_PT2) * AREAS[SYMBOLS[kind].shape])
    look: dict[str, Any] = {"color": SYMBOLS[kind].colour, "markeredgewidth": 0}
    symbol = Line2D([], [], ls="", marker=MARKERS[SYMBOLS[kind].shape], markersize=size, **look | options)
    return symbol, label or SYMBOLS[kind].label


def line_key(label: str, colour: str, width: float, dashes: tuple[float, ...] = ()) -> Key:
    return Line2D([], [], color=colour, linewidth=width, solid_capstyle="butt", linestyle=(0, dashes)), label


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return next((step for step in (5, 2) if step * power <= value), 1) * power


def examples(largest: float) -> list[float]:
    """Three round values for a legend of sizes; none if there is nothing to size."""
    return [round_down(largest / divisor) for divisor in (20, 4, 1)] if largest > 0 else []


def amount(value: float) -> str:
    """Three significant digits, and all the digits of a larger number."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
