import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrogeo import InputError
from hydrogeo.hydraulics.sections import Trapezoid
from hydrogeo.rainfall import Storm
from hydrogeo.runoff import Hydrograph, runoff_depth_mm
from hydrogeo.runoff.network import Element, Network, Subbasin, Transform
from hydrogeo.runoff.routing import Lag, Muskingum, MuskingumCunge, ReachStorage, Storage

STORM = Storm(np.array([0.0, 2, 2.2, 6]), np.array([0.0, 20, 70, 100]))


def rating(slope):
    return Trapezoid(5, 2, 0.04, slope).rating(np.geomspace(0.05, 60, 19))


ROUTERS = st.one_of(
    st.none(),
    st.builds(Lag, st.floats(0.1, 300)),
    st.builds(Muskingum, st.floats(0.01, 3), st.floats(0, 0.5)),
    *(
        st.builds(kind, st.floats(10, 5000), st.builds(rating, st.floats(0.001, 0.2)))
        for kind in (MuskingumCunge, ReachStorage)
    ),
    st.just(Storage(np.array([0, 1e4, 1e7]), np.array([0, 1.0, 500]))),
)
BASINS = st.builds(Subbasin, st.floats(0.01, 5), st.floats(30, 100), st.floats(5, 240))


@given(
    st.lists(st.tuples(BASINS, ROUTERS, st.integers(0, 9)), min_size=1, max_size=5),
    st.sampled_from([None, 2.0]),
)
def test_any_network_passes_on_all_its_runoff(parts, step_min):
    elements, volume_m3 = [], 0
    for i, (basin, router, pick) in enumerate(parts):
        below = f"R{pick % i}" if i else None
        elements += [Element(f"S{i}", basin, f"R{i}"), Element(f"R{i}", router, below)]
        volume_m3 += 1000 * basin.area_km2 * runoff_depth_mm(100, curve_number=basin.curve_number)
    passages = Network(elements).route(lambda _: STORM, Transform(step_min=step_min))
    assert passages["R0"].outflow.volume_m3 == pytest.approx(volume_m3, rel=1e-4)
    assert all(one.outflow.flows_m3s.min() >= 0 for one in passages.values())


@pytest.mark.parametrize("fixed_step", [False, True])
def test_a_lag_only_delays(fixed_step):
    inflow = Hydrograph.starting(1, 0.5, [0, 4, 10, 3, 0])
    outflow = Lag(90).route(inflow, fixed_step=fixed_step)
    assert (outflow.peak_m3s, outflow.peak_time_h) == (10, 3.5)


@pytest.mark.parametrize("kind", [MuskingumCunge, ReachStorage])
def test_a_small_wave_in_a_wide_channel_travels_at_five_thirds_of_the_water(kind):
    section = Trapezoid(1000, 0, 0.03, 0.01)
    steady, hours = section.flow_m3s(1), np.arange(0, 40, 0.02)
    ripple = 0.001 * np.exp(-(((hours - 20) / 0.5) ** 2))
    inflow = Hydrograph(hours, steady * (np.minimum(hours / 5, 1) * (hours < 35) + ripple))
    outflow = kind(20_000, section.rating(np.geomspace(0.01, 3, 300))).route(inflow)
    window = (outflow.times_h > 18) & (outflow.times_h < 25)
    arrival_h = outflow.times_h[window][outflow.flows_m3s[window].argmax()]
    assert arrival_h - 20 == pytest.approx(
        20_000 / (5 / 3 * section.velocity_ms(1)) / 3600, rel=0.03
    )


def test_a_circle_is_refused():
    with pytest.raises(InputError, match="circle"):
        Network([Element("A", Lag(1), "B"), Element("B", Lag(1), "A")])


@given(BASINS, BASINS, ROUTERS, st.sampled_from([None, 2.0]))
def test_a_reach_never_raises_a_peak(first, second, router, step_min):
    elements = [Element("A", first, "R"), Element("B", second, "R"), Element("R", router)]
    reach = Network(elements).route(lambda _: STORM, Transform(step_min=step_min))["R"]
    assert reach.outflow.peak_m3s <= reach.inflow.peak_m3s


def test_water_cut_from_an_overshoot_passes_later():
    inflow = Hydrograph.starting(0, 1, [0, 10, 10, 10, 0, 0])
    outflow = Muskingum(0.1, 0.2).route(inflow)  # so short a reach that the scheme rings
    assert outflow.peak_m3s == 10
    assert outflow.volume_m3 == pytest.approx(30 * 3600, rel=1e-6)
