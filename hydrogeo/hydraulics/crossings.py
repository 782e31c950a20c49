"""A culvert and the road above it, which share the flow once the road is overtopped."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hydrogeo.hydraulics.culverts import Culvert, Headwater
from hydrogeo.hydraulics.sections import Floats
from hydrogeo.hydraulics.solve import root
from hydrogeo.units import M_PER_FT

# FHWA's curves for a road as a weir (report RD-86/108, figure 10), as EPA SWMM 5 tabulates them.
# The coefficient in US units, by head in feet; by head over the road's width, where that is above
# 0.15; and its factor, by the tailwater's head over the headwater's.
# fmt: off
_CURVES = {
    "paved": (
        ((0, 0.2, 0.7, 4), (2.85, 2.95, 3.03, 3.05)),
        ((0.15, 0.25), (3.05, 3.10)),
        ((0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 1),
         (1, 0.98, 0.92, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4)),
    ),
    "gravel": (
        ((0, 0.5, 1, 1.5, 2, 2.5, 3, 4), (2.5, 2.7, 2.8, 2.9, 2.98, 3.02, 3.03, 3.05)),
        ((0.15, 0.3), (2.95, 3.10)),
        ((0.75, 0.8, 0.83, 0.86, 0.89, 0.9, 0.92, 0.94, 0.96, 0.98, 0.99, 1),
         (1, 0.985, 0.97, 0.93, 0.9, 0.87, 0.8, 0.7, 0.6, 0.5, 0.4, 0.24)),
    ),
}
# fmt: on
SURFACES = tuple(_CURVES)
_DEEP = 0.15


@dataclass(frozen=True, eq=False)
class Road:
    """The crest as level pieces. Without a width, it is taken as wide beside the head."""

    crests_m: Floats
    lengths_m: Floats
    surface: str = "paved"
    width_m: float | None = None

    def flow_m3s(self, headwater_elev_m: float, tailwater_elev_m: float) -> float:
        wet = self.crests_m < headwater_elev_m
        if headwater_elev_m <= tailwater_elev_m or not wet.any():
            return 0.0
        shallow, deep, drowned = _CURVES[self.surface]
        heads = headwater_elev_m - self.crests_m[wet]
        ratios, free = heads / (self.width_m or np.inf), np.interp(heads / M_PER_FT, *shallow)
        free = np.where(ratios > _DEEP, np.maximum(np.interp(ratios, *deep), free), free)
        factors = np.interp((tailwater_elev_m - self.crests_m[wet]) / heads, *drowned)
        return float((free * factors * heads**1.5 * self.lengths_m[wet]).sum() * M_PER_FT**0.5)


@dataclass(frozen=True)
class Passing:
    headwater: Headwater
    elev_m: float
    tailwater_elev_m: float
    culvert_m3s: float
    road_m3s: float


@dataclass(frozen=True, eq=False)
class Crossing:
    culvert: Culvert
    tailwater: Callable[[float], float]  # its level, for the whole flow
    road: Road | None = None

    def passing(self, flow_m3s: float) -> Passing:
        culvert, road, tail_m = self.culvert, self.road, self.tailwater(flow_m3s)
        whole = culvert.headwater(flow_m3s, tail_m)
        if road is None or not road.flow_m3s(whole.elev_m, tail_m):
            return Passing(whole, whole.elev_m, tail_m, flow_m3s, 0)

        def level_m(over_m3s: float) -> float:
            low = max(float(road.crests_m.min()), tail_m)
            return root(
                lambda z: road.flow_m3s(z, tail_m) - over_m3s, low, low + 1, "the level on the road"
            )

        def excess(own_m3s: float) -> float:
            return (
                own_m3s
                + road.flow_m3s(culvert.headwater(own_m3s, tail_m).elev_m, tail_m)
                - flow_m3s
            )

        own = 0 if excess(0) >= 0 else root(excess, 0, flow_m3s, "the culvert's share of the flow")
        # The road sets the level, since the culvert's may step just here.
        return Passing(
            culvert.headwater(own, tail_m), level_m(flow_m3s - own), tail_m, own, flow_m3s - own
        )

    def flow_at_m3s(self, elev_m: float, guess_m3s: float) -> float:
        """What the culvert alone passes with its headwater at a level."""

        def excess(flow_m3s: float) -> float:
            return self.culvert.headwater(flow_m3s, self.tailwater(flow_m3s)).elev_m - elev_m

        return (
            0.0
            if excess(0) >= 0
            else root(excess, 0, guess_m3s or 1, "the flow at the road's level")
        )
