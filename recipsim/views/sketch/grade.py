"""The hydraulic grade line: one line in steady flow, and else the highest and the lowest heads."""

from typing import NamedTuple

import numpy as np

from recipsim.kernels.compiler import Floats
from recipsim.result import Result
from recipsim.units.display import Display
from recipsim.views.sketch.heights import Heights
from recipsim.views.sketch.marks import Line, Point, Words
from recipsim.views.sketch.routes import Spot

# Along one pipe, which is at most some hundreds of pixels long. They follow a bend at a break of the scale too.
_POINTS = 25


def heads_along(result: Result, link: str) -> tuple[Floats, Floats]:
    """The lowest and the highest heads, at even steps from the inlet of a link to its outlet."""
    results = result.summary["components"][link]
    low, high = (
        result.curves.get(f"{link}.{which}_head", [results[f"{side}_head_{which}_m"] for side in ("inlet", "outlet")])
        for which in ("min", "max")
    )
    return np.asarray(low, float), np.asarray(high, float)


class _Extreme(NamedTuple):
    """It lies at a `share` of the way along a link."""

    link: str
    share: float
    head: float
    gauge: float


class Grade:
    """A head that is not known, as a cavity can make it, leaves its link without that line."""

    def __init__(self, result: Result) -> None:
        self._case = result.case
        found = {link: heads_along(result, link) for link in result.case.links}
        self._is_steady = all(np.array_equal(low, high) for low, high in found.values())
        styles = ("grade",) if self._is_steady else ("lowest", "highest")
        self._heads = {
            style: {link: pair[at] for link, pair in found.items() if np.isfinite(pair[at]).all()}
            for at, style in enumerate(styles)
        }

    def key(self, show: Display) -> list[tuple[str, str]]:
        """The style of each line, and what it stands for."""
        words = {"highest": "highest grade line", "lowest": "lowest grade line", "grade": "hydraulic grade line"}
        if lowest := self._extreme("lowest", -1):
            words["lowest"] += f", down to {show.head(lowest.gauge)} gauge"
        return [(style, text) for style, text in words.items() if self._heads.get(style)]

    @property
    def bounds(self) -> list[float]:
        every = [heads for links in self._heads.values() for heads in links.values()]
        return [float(bound(np.concatenate(every))) for bound in (np.min, np.max)] if every else []

    def lines(self, spots: dict[str, Spot], heights: Heights) -> list[Line]:
        drawn = {
            style: {link: self._points(link, heads, spots, heights) for link, heads in links.items()}
            for style, links in self._heads.items()
        }
        lows, highs = drawn.get("lowest", {}), drawn.get("highest", {})
        bands = [Line("band", lows[link] + highs[link][::-1]) for link in lows if link in highs]
        return bands + [Line(style, points) for style, links in drawn.items() for points in links.values()]

    def peak(self, spots: dict[str, Spot], heights: Heights, show: Display) -> Words | None:
        """The highest gauge pressure, at its place on the line."""
        style = "grade" if self._is_steady else "highest"
        if not (found := self._extreme(style, 1)):
            return None
        spot, share = spots[found.link], found.share
        x = (
            spot.path[0][0] * (1 - share) + spot.path[-1][0] * share
            if found.link in self._case.pipes
            else spot.place[0]
        )
        return Words(style, f"max {show.head(found.gauge)} gauge", (x, heights(found.head)))

    def _extreme(self, style: str, sign: int) -> _Extreme | None:
        """It is known only if the heads of every link are."""
        network, links, found = self._case.network, self._heads.get(style, {}), []
        if len(links) < len(network.ends):
            return None
        for link, heads in links.items():
            inlet, outlet = (network.elevations[node] for node in network.ends[link])
            shares = np.arange(len(heads)) / (len(heads) - 1)
            gauges = heads - inlet - (outlet - inlet) * shares
            at = (sign * gauges).argmax()
            found.append(_Extreme(link, float(shares[at]), float(heads[at]), float(gauges[at])))
        return max(found, key=lambda one: sign * one.gauge)

    def _points(self, link: str, heads: Floats, spots: dict[str, Spot], heights: Heights) -> list[Point]:
        """At a pump or a valve the line steps."""
        start, middle, end = spots[link].path[0][0], spots[link].place[0], spots[link].path[-1][0]
        if link not in self._case.pipes:
            xs, heads = np.array([start, middle, middle, end]), heads[[0, 0, -1, -1]]
        elif len(heads) == 2 and not heights.is_broken:
            xs = np.array([start, end])
        else:
            # Its own extremes are among the points, so that no peak is drawn lower than it is.
            own = np.linspace(0, 1, len(heads))
            shares = np.union1d(np.linspace(0, 1, _POINTS), own[[heads.argmin(), heads.argmax()]])
            xs, heads = start + (end - start) * shares, np.interp(shares, own, heads)
        return list(zip(xs.round(1).tolist(), heights.along(heads).round(1).tolist(), strict=True))
