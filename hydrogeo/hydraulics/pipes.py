"""A storm drain's pipes: their flows, their sizes, and the gradient by Maryland's chapter 4."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from hydrogeo.hydraulics.conduits import Conduit, conduit
from hydrogeo.hydraulics.culverts import Culvert, Entrance
from hydrogeo.hydraulics.solve import UnsolvedError, velocity_head_m

BEND_RADIUS = 2.5  # diameters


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
    inlet_min: float = 0  # that structure's own Tc

    @property
    def slope(self) -> float:
        return (self.upper_invert_m - self.lower_invert_m) / self.length_m


@dataclass(frozen=True, eq=False)
class Run:
    """A pipe with its size, and the time at which its flow peaks."""

    pipe: Pipe
    barrel: Conduit
    tc_min: float
    velocity_ms: float


@dataclass(frozen=True)
class Gradient:
    """Levels along one pipe, from its lower end up into its structure."""

    lower_m: float
    friction_slope: float
    upper_m: float
    is_normal: bool  # whether it was raised to the normal depth
    velocity_ms: float
    angle_deg: float | None
    kb: float | None
    structure_m: float


Flow = Callable[[str, float], float]  # in a pipe, by its name and its Tc


def size(
    pipes: Sequence[Pipe],
    flow_m3s: Flow,
    diameters_m: Sequence[float],
    least_m: Callable[[Pipe], float],
) -> tuple[dict[str, Run], dict[str, float]]:
    """`pipes` run from upstream down. Returns them with their flows, which never fall."""
    runs: dict[str, Run] = {}
    flows, above = dict[str, float](), _above(pipes)
    for pipe in pipes:
        feeders = [runs[one.name] for one in above[pipe.name]]
        arrivals = [
            one.tc_min + one.pipe.length_m / one.velocity_ms / 60
            for one in feeders
            if one.velocity_ms
        ]
        tc_min = max([pipe.inlet_min, *arrivals])
        flow = flows[pipe.name] = max(
            [flow_m3s(pipe.name, tc_min), *(flows[one.pipe.name] for one in feeders)]
        )
        smallest_m = max([least_m(pipe), *(one.barrel.rise_m for one in feeders)])
        barrel = _barrel(pipe, flow, [one for one in diameters_m if one >= smallest_m - 1e-6])
        depth_m = barrel.normal_depth_m(flow, pipe.slope, pipe.manning_n)
        runs[pipe.name] = Run(pipe, barrel, tc_min, flow / barrel.area_m2(depth_m) if flow else 0)
    return runs, flows


def flows_in(runs: Mapping[str, Run], flow_m3s: Flow) -> dict[str, float]:
    """In another storm, at the same times."""
    flows: dict[str, float] = defaultdict(float)
    for name, run in runs.items():
        flows[name] = max(flows[name], flow_m3s(name, run.tc_min))
        flows[run.pipe.drains_to] = max(flows[run.pipe.drains_to], flows[name])
    return {name: flows[name] for name in runs}


def controlling_angles(
    runs: Mapping[str, Run], flows: Mapping[str, float], kb: Callable[[str, float], float]
) -> dict[str, float]:
    """At each structure, the angle of the pipe whose flow would lose most in the pipe below."""
    angles = {}
    for name, feeders in _above([run.pipe for run in runs.values()]).items():
        if name in runs:
            below = _as_culvert(runs[name], Entrance(0))
            losses = {
                one: kb(runs[name].pipe.kind, one.angle_deg)
                * below.friction(flows[one.name], 0)[1] ** 2
                for one in feeders
            }
            angles[name] = max(losses, key=losses.__getitem__).angle_deg
    return angles


def gradient(
    runs: Mapping[str, Run],
    flows: Mapping[str, float],
    outfalls_m: Mapping[str, float],
    angles: Mapping[str, float],
    kb: Callable[[str, float], float],
    headwall: Entrance,
) -> dict[str, Gradient]:
    """From the outfalls up. A structure at the top is a culvert's headwall."""
    levels, found = dict(outfalls_m), {}
    for name, run in reversed(list(runs.items())):
        pipe, flow, culvert = run.pipe, flows[name], _as_culvert(run, headwall)
        below_m = levels[pipe.drains_to]
        depth_m, velocity_ms, friction = culvert.friction(flow, below_m - pipe.lower_invert_m)
        lower_m = pipe.lower_invert_m + depth_m
        normal_m = pipe.upper_invert_m + run.barrel.normal_depth_m(flow, pipe.slope, pipe.manning_n)
        upper_m = max(lower_m + friction * pipe.length_m, normal_m)
        loss = kb(pipe.kind, angles[name]) if name in angles else None
        if loss is None:
            levels[name] = max(culvert.headwater(flow, below_m).elev_m, upper_m)
        else:
            levels[name] = upper_m + loss * velocity_head_m(velocity_ms)
        found[name] = Gradient(
            lower_m,
            friction,
            upper_m,
            upper_m == normal_m,
            velocity_ms,
            angles.get(name),
            loss,
            levels[name],
        )
    return found


def bend_m(radius_m: float, angle_deg: float) -> tuple[float, float]:
    """The tangent and the length of a bend (formulas 12 and 13).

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


def _above(pipes: Sequence[Pipe]) -> dict[str, list[Pipe]]:
    above = defaultdict(list)
    for pipe in pipes:
        above[pipe.drains_to].append(pipe)
    return above


def _as_culvert(run: Run, entrance: Entrance) -> Culvert:
    pipe = run.pipe
    levels = pipe.upper_invert_m, pipe.lower_invert_m
    return Culvert(run.barrel, entrance, pipe.length_m, *levels, pipe.manning_n, by_formula=True)
