import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrogeo.hydraulics.outlet_works import Orifice, Weir
from hydrogeo.runoff.detention import Basin, find_outlet, least_storage_m3, triangle

SIZES = (0.025 * np.arange(1, 80)).tolist()


def tank(area_m2, depth_m=3):
    return Basin(np.array([0.0, depth_m]), np.array([0.0, area_m2 * depth_m]))


@given(st.floats(0.05, 5), st.floats(5, 90), st.floats(0.1, 0.8), st.floats(1, 20))
def test_a_ponds_volume_balances(peak_m3s, tc_min, diameter_m, room):
    inflow = triangle(peak_m3s, tc_min)
    basin = tank(room * inflow.volume_m3 / 3)
    pool = basin.with_openings([Orifice(0, diameter_m), Weir(1, 2)])
    outflow, (level_m, peak) = pool.router.route(inflow), pool.highest(inflow)
    assert inflow.volume_m3 == pytest.approx(peak_m3s * tc_min * 60)
    assert outflow.peak_m3s == pytest.approx(peak)
    assert outflow.volume_m3 == pytest.approx(inflow.volume_m3, rel=1e-3)
    steps = len(inflow.flows_m3s)
    net = inflow.flows_m3s - outflow.flows_m3s[:steps]
    held_m3 = np.cumsum((net[1:] + net[:-1]) / 2).max() * inflow.step_h * 3600
    assert held_m3 == pytest.approx(level_m * basin.storages_m3[1] / 3, rel=1e-3)


def test_a_triangle_cut_at_half_its_peak_stores_a_quarter():
    inflow = triangle(2, 30)
    assert least_storage_m3(inflow, 1) == pytest.approx(inflow.volume_m3 / 4)


def test_openings_free_and_drowned():
    level, area_m2 = np.array([2.1]), math.pi * 0.01
    free, drowned = (Orifice(0, 0.2).flows_m3s(level, tail_m)[0] for tail_m in (-1, 1.6))
    assert free == pytest.approx(0.6 * area_m2 * math.sqrt(2 * 9.80665 * 2))
    assert drowned == pytest.approx(free / 2)
    weir = Weir(2.1 - 0.3048, 0.3048)
    assert weir.flows_m3s(level, 0)[0] == pytest.approx(3.33 * 0.3048**3)
    assert weir.flows_m3s(level, 2.1 - 0.3048 * 0.75)[0] == pytest.approx(
        3.33 * 0.3048**3 * 0.875**0.385
    )


def test_an_outlet_is_found_only_where_one_can_be():
    inflows = {years: triangle(peak, 20) for years, peak in ((2, 1), (10, 2), (100, 4))}
    releases = {2: 0.3, 10: 0.8, 100: 2}
    pool = tank(1500).with_openings(find_outlet(tank(1500), inflows, releases, SIZES, SIZES))
    shares = [pool.router.route(inflows[years]).peak_m3s / releases[years] for years in releases]
    assert 0.9 < max(shares) <= 1
    assert find_outlet(tank(450), inflows, releases, SIZES, SIZES) is None
