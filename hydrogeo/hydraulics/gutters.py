"""Gutter flow and what inlets take of it, by FHWA's HEC-22. Its US constants are converted."""

import math
from dataclasses import dataclass, replace

from hydrogeo.hydraulics.solve import GRAVITY, root
from hydrogeo.units import M3S_PER_CFS, M_PER_FT

_IZZARD = 0.56 * M_PER_FT ** (1 / 3)
_WEIR, _DEPRESSED_WEIR = 3.0 * M_PER_FT**0.5, 2.3 * M_PER_FT**0.5
_ORIFICE = 0.67
_LONGEST_DEPRESSED_M = 12 * M_PER_FT


@dataclass(frozen=True)
class Gutter:
    """`width_m` next to the curb may lie `depression_m` below the line of the pavement."""

    grade: float
    cross_slope: float
    manning_n: float
    width_m: float = 0
    depression_m: float = 0

    def depth_m(self, spread_m: float, out_m: float = 0) -> float:
        """At a distance from the curb."""
        extra = self.depression_m / self.width_m if self.width_m else 0
        depth_m = self.cross_slope * (spread_m - out_m) + extra * max(
            min(spread_m, self.width_m) - out_m, 0
        )
        return max(depth_m, 0)

    def flow_m3s(self, spread_m: float, beyond_m: float = 0) -> float:
        """Izzard's equation on each slope, for the water beyond a distance from the curb.

        >>> round(Gutter(0.01, 0.02, 0.016).flow_m3s(8.2 * 0.3048) / 0.3048**3, 1)  # example 5.1
        1.4
        """
        near, edge = (
            self.depth_m(spread_m, out) ** (8 / 3)
            for out in (beyond_m, max(beyond_m, self.width_m))
        )
        steeper = self.cross_slope + (self.depression_m / self.width_m if self.width_m else 0)
        total = (near - edge) / steeper + edge / self.cross_slope
        return float(_IZZARD * math.sqrt(self.grade) / self.manning_n * total)

    def spread_m(self, flow_m3s: float) -> float:
        return root(lambda spread: self.flow_m3s(spread) - flow_m3s, 0, 5, "the spread")

    def area_m2(self, spread_m: float) -> float:
        near_m = min(spread_m, self.width_m)
        extra = self.depression_m * near_m**2 / self.width_m if self.width_m else 0
        return (self.cross_slope * spread_m**2 + extra) / 2

    def frontal_share(self, spread_m: float, width_m: float) -> float:
        """Eo: the share of the flow within a width of the curb."""
        return 1 - self.flow_m3s(spread_m, width_m) / self.flow_m3s(spread_m)

    def mean_rise_m(self, width_m: float) -> float:
        """The mean height of the pavement above the curb's foot, within a width of it."""
        return self.depth_m(width_m) - self.area_m2(width_m) / width_m

    def spread_at_m(self, depth_m: float) -> float:
        return root(lambda spread: self.depth_m(spread) - depth_m, 0, 5, "the spread")


@dataclass(frozen=True)
class Grate:
    length_m: float
    width_m: float
    splash: tuple[float, ...]  # a, b, c and d of a + b L - c L^2 + d L^3, in ft/s and ft
    open_share: float
    clear_share: float = 1

    def clogged(self, clear_share: float) -> "Grate":
        """On a grade, it intercepts this share of what a clear grate would.

        A shorter grate would still take nearly all the frontal flow, which a blocked one cannot.
        """
        return replace(self, clear_share=clear_share)

    def side_share(self, gutter: Gutter, velocity_ms: float) -> float:
        length_ft, velocity_fps = self.length_m / M_PER_FT, velocity_ms / M_PER_FT
        return 1 / (
            1 + 0.15 * math.pow(velocity_fps, 1.8) / (gutter.cross_slope * math.pow(length_ft, 2.3))
        )

    def efficiency(self, gutter: Gutter, flow_m3s: float) -> float:
        spread_m = gutter.spread_m(flow_m3s)
        velocity_ms, frontal = (
            flow_m3s / gutter.area_m2(spread_m),
            gutter.frontal_share(spread_m, self.width_m),
        )
        (a, b, c, d), feet = self.splash, min(self.length_m / M_PER_FT, 4)  # the chart ends there
        excess_fps = velocity_ms / M_PER_FT - (a + b * feet - c * feet**2 + d * feet**3)
        caught = min(max(1 - 0.09 * excess_fps, 0), 1)
        side = self.side_share(gutter, velocity_ms)
        return self.clear_share * (caught * frontal + side * (1 - frontal))

    def sump_spread_m(self, gutter: Gutter, flow_m3s: float, clear_share: float) -> float:
        """The water at the curb is deeper than its mean over the grate (HEC-22, example 7.8).

        >>> grate, ft = Grate(4 * 0.3048, 2 * 0.3048, (), 0.9), 0.3048
        >>> round(grate.sump_spread_m(Gutter(1, 0.03, 0.016), 5.3 * ft**3, 1) / ft)
        13
        """
        mean_m = self.sump_depth_m(flow_m3s, clear_share)
        return gutter.spread_at_m(mean_m + gutter.mean_rise_m(self.width_m))

    def sump_depth_m(self, flow_m3s: float, clear_share: float) -> float:
        """The mean depth over it: as a weir on three sides, or as an orifice if that is deeper.

        HEC-22, equations 7.14 and 7.15; Maryland's formula 11.
        """
        weir_m = math.pow(
            flow_m3s / (_WEIR * clear_share * (self.length_m + 2 * self.width_m)), 2 / 3
        )
        area_m2 = clear_share * self.open_share * self.length_m * self.width_m
        return max(weir_m, (flow_m3s / (_ORIFICE * area_m2)) ** 2 / (2 * GRAVITY))


@dataclass(frozen=True)
class CurbOpening:
    """`depression_m` is local to the inlet, over `width_m`."""

    length_m: float
    width_m: float = 0
    depression_m: float = 0
    height_m: float | None = None

    def clogged(self, clear_share: float) -> "CurbOpening":
        return replace(self, length_m=clear_share * self.length_m)

    def length_for_all_m(self, gutter: Gutter, flow_m3s: float) -> float:
        slope, width_m = gutter.cross_slope, self.width_m or gutter.width_m
        if depression_m := self.depression_m + gutter.depression_m:
            here = Gutter(gutter.grade, slope, gutter.manning_n, width_m, depression_m)
            slope += depression_m / width_m * here.frontal_share(here.spread_m(flow_m3s), width_m)
        feet = 0.6 * math.pow(flow_m3s / M3S_PER_CFS, 0.42) * math.pow(gutter.grade, 0.3)
        return M_PER_FT * feet * math.pow(gutter.manning_n * slope, -0.6)

    def efficiency(self, gutter: Gutter, flow_m3s: float) -> float:
        return 1 - math.pow(
            max(1 - self.length_m / self.length_for_all_m(gutter, flow_m3s), 0), 1.8
        )

    def sump_spread_m(self, gutter: Gutter, flow_m3s: float, clear_share: float) -> float:
        """HEC-22, equations 7.16 to 7.19.

        >>> curb, ft = CurbOpening(4 * 0.3048, height_m=0.325 * 0.3048), 0.3048
        >>> round(curb.sump_spread_m(Gutter(1, 0.03, 0.016), 5.3 * ft**3, 1) / ft)  # example 7.8
        25
        """
        return self.sump_depth_m(flow_m3s, clear_share) / gutter.cross_slope

    def sump_depth_m(self, flow_m3s: float, clear_share: float) -> float:
        """As a weir; or, with a height, as an orifice if that is deeper and submerges it."""
        length_m = clear_share * self.length_m
        crest = _WEIR * length_m
        if self.depression_m and self.length_m <= _LONGEST_DEPRESSED_M:
            crest = _DEPRESSED_WEIR * (length_m + 1.8 * self.width_m)
        depth_m = math.pow(flow_m3s / crest, 2 / 3)
        if self.height_m:
            head_m = (flow_m3s / (_ORIFICE * self.height_m * length_m)) ** 2 / (2 * GRAVITY)
            if head_m > self.height_m / 2:
                depth_m = max(depth_m, head_m + self.height_m / 2 - self.depression_m)
        return depth_m


def most_flow_m3s(
    gutter: Gutter, inlet: Grate | CurbOpening, spread_m: float, pickup: float
) -> float:
    """The greatest flow that keeps within a spread and of which an inlet takes this share."""
    widest = gutter.flow_m3s(spread_m)
    if inlet.efficiency(gutter, widest) >= pickup:
        return widest
    least = widest * 1e-6
    if inlet.efficiency(gutter, least) < pickup:
        return 0.0
    return root(
        lambda flow: pickup - inlet.efficiency(gutter, flow), least, widest, "the inlet's flow"
    )
