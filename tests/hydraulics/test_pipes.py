from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrogeo.hydraulics import pipes
from hydrogeo.hydraulics.culverts import Entrance
from hydrogeo.hydraulics.pipes import Pipe

HEADWALL = Entrance(0.5, 1, 0.0098, 2, 0.0398, 0.67)
SIZES = [0.15 * step for step in range(2, 40)]


def kb(kind, angle_deg):
    return 0.5 + angle_deg / 90


@st.composite
def systems(draw):
    """A tree of pipes from upstream down, with the flow that enters at each."""
    found, inverts = [], {"out": 0.0}
    for i in range(draw(st.integers(1, 10))):
        below, length_m = draw(st.sampled_from(list(inverts))), draw(st.floats(5, 120))
        lower_m = inverts[below] + draw(st.floats(0, 1.5))
        inverts[f"{i}"] = lower_m + length_m * draw(st.floats(0.002, 0.1))
        size_m, angle_deg = draw(st.sampled_from([None, 0.3, 0.9])), draw(st.floats(0, 90))
        found += [Pipe(f"{i}", below, length_m, inverts[f"{i}"], lower_m, 0.013, size_m, angle_deg)]
    flows = dict.fromkeys(inverts, 0.0)
    for pipe in found[::-1]:
        flows[pipe.name] += draw(st.floats(0, 0.4))
        flows[pipe.drains_to] += flows[pipe.name]
    return found[::-1], lambda factor, name, tc_min: factor * flows[name] / (1 + tc_min / 30)


@given(systems(), st.floats(0, 5))
def test_the_gradient_never_falls_going_upstream(system, tailwater_m):
    runs, flows = pipes.size(system[0], partial(system[1], 1), SIZES, lambda _: 0.45)
    angles = pipes.controlling_angles(runs, flows, kb)
    greater = pipes.flows_in(runs, partial(system[1], 1.6))
    found = pipes.gradient(runs, greater, {"out": tailwater_m}, angles, kb, HEADWALL)
    for name, one in found.items():
        run, below = runs[name], runs[name].pipe.drains_to
        start_m = found[below].structure_m if below in found else tailwater_m
        assert start_m - 1e-9 <= one.lower_m <= one.upper_m <= one.structure_m
        assert one.upper_m >= run.pipe.upper_invert_m
        if run.pipe.diameter_m is None:
            assert run.barrel.full_flow_m3s(run.pipe.slope, 0.013) >= flows[name]
        if below in runs and runs[below].pipe.diameter_m is None:
            assert runs[below].barrel.rise_m >= run.barrel.rise_m - 1e-6


def test_the_pipe_that_would_lose_most_sets_the_angle():
    def angle_with(side_m3s):
        system = [
            Pipe("main", "J", 50, 2, 1, 0.013, 0.6, 0),
            Pipe("side", "J", 50, 2, 1, 0.013, 0.6, 90),
            Pipe("J", "out", 50, 1, 0, 0.013, 0.6),
        ]
        given = {"main": 0.3, "side": side_m3s, "J": 0.3 + side_m3s}
        runs, flows = pipes.size(system, lambda name, _: given[name], SIZES, lambda _: 0.45)
        return pipes.controlling_angles(runs, flows, kb)["J"]

    assert (angle_with(0.05), angle_with(0.25)) == pytest.approx((0, 90))
