"""A storm drain's pipes: their sizes, and the time that water takes through them."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from hydrogeo.hydraulics.conduits import Conduit, conduit
from hydrogeo.hydraulics.solve import UnsolvedError

BEND_RADIUS = 2.5  # diameters
_FASTEST = 0.813  # of a circle's diameter: the depth at which uniform flow is fastest


@dataclass(frozen=True)
class Pipe:
    """It is named by the structure at its upper end, which has no other outflow."""

    name: str
    drains_to: str
    length_m: float
    upper_invert_m: float
    lower_invert_m: float
    manning_n: float
    diameter_m: float | None = None  # None if it is to be sized
    angle_deg: float = 0  # its deflection into the next pipe
    kind: str = "inlet"  # of its upper structure

    @property
    def slope(self) -> float:
        return (self.upper_invert_m - self.lower_invert_m) / self.length_m


@dataclass(frozen=True, eq=False)
class Run:
    """A pipe with its size, in the storm that it is sized for."""

    pipe: Pipe
    barrel: Conduit
    flow_m3s: float

    @property
    def full_m3s(self) -> float:
        return self.barrel.full_flow_m3s(self.pipe.slope, self.pipe.manning_n)

    @property
    def full_ms(self) -> float:
        return self.full_m3s / self.barrel.full_m2

    @property
    def velocity_ms(self) -> float:
        """At normal depth."""
        depth_m = self.barrel.normal_depth_m(self.flow_m3s, self.pipe.slope, self.pipe.manning_n)
        return self.flow_m3s / self.barrel.area_m2(depth_m)

    @property
    def time_min(self) -> float:
        """The travel time, at the greater of the velocities at normal depth and when full.

        Water in a larger pipe, or more water in the same one, then never arrives later. If it
        did, a catchment that is added upstream could lower the flow downstream.
        """
        barrel, pipe = self.barrel, self.pipe
        depth_m = _FASTEST * barrel.rise_m
        fastest_m3s = barrel.conveyance(depth_m) * math.sqrt(pipe.slope) / pipe.manning_n
        velocity_ms = max(self.velocity_ms, self.full_ms)
        if self.flow_m3s > fastest_m3s:
            velocity_ms = max(velocity_ms, fastest_m3s / barrel.area_m2(depth_m))
        return pipe.length_m / velocity_ms / 60


# The flow in a pipe, from its name and the travel time to it from each structure at or above it
Flow = Callable[[str, Mapping[str, float]], float]


def size(
    pipes: Sequence[Pipe],
    flow_m3s: Flow,
    diameters_m: Sequence[float],
    least_m: Callable[[Pipe], float],
) -> dict[str, Run]:
    """`pipes` run from upstream down. No pipe that is sized is smaller than one above it."""
    runs: dict[str, Run] = {}
    above, travel = pipes_above(pipes), dict[str, dict[str, float]]()
    for pipe in pipes:
        feeders = [runs[one.name] for one in above[pipe.name]]
        travel[pipe.name] = {pipe.name: 0.0}
        for feeder in feeders:
            time_min, earlier = feeder.time_min, travel.pop(feeder.pipe.name)
            travel[pipe.name] |= {name: minutes + time_min for name, minutes in earlier.items()}
        flow = flow_m3s(pipe.name, travel[pipe.name])
        smallest_m = max([least_m(pipe), *(one.barrel.rise_m for one in feeders)])
        barrel = _barrel(pipe, flow, [one for one in diameters_m if one >= smallest_m - 1e-6])
        runs[pipe.name] = Run(pipe, barrel, flow)
    return runs


def pipes_above(pipes: Sequence[Pipe]) -> dict[str, list[Pipe]]:
    """The pipes that enter each structure."""
    above = defaultdict(list)
    for pipe in pipes:
        above[pipe.drains_to].append(pipe)
    return above


def bend_m(radius_m: float, angle_deg: float) -> tuple[float, float]:
    """The tangent and the length of a bend (Maryland's formulas 12 and 13).

    >>> [round(one, 3) for one in bend_m(2, 90)]
    [2.0, 3.142]
    """
    return radius_m * math.tan(math.radians(angle_deg) / 2), radius_m * math.radians(angle_deg)


def _barrel(pipe: Pipe, flow_m3s: float, diameters_m: Sequence[float]) -> Conduit:
    if pipe.diameter_m:
        return conduit("circular", pipe.diameter_m, pipe.diameter_m)
    for diameter_m in diameters_m:
        barrel = conduit("circular", diameter_m, diameter_m)
        if barrel.full_flow_m3s(pipe.slope, pipe.manning_n) >= flow_m3s:
            return barrel
    raise UnsolvedError(f"No standard pipe carries the flow from {pipe.name} at its slope.")
