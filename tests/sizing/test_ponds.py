import pytest

from hydrogeo import InputError
from tests.sites import block, centre, flags, message
from tests.structures import write_rows

YEARS = [2, 10, 100]


def tank(valley, area_m2, name="A"):
    rows = [{"name": name, "elevation_m": z, "area_m2": area_m2} for z in (100, 103)]
    return {
        "ponds": write_rows(valley.folder, "ponds", [{"name": name}]),
        "pond_stages": write_rows(valley.folder, "stages", rows),
    }


@pytest.fixture
def developed(valley):
    plan = valley.layer("plan", [block(0, 0, 49, 50)], cover=["paved"])
    valley.settings["soils"] = valley.layer("soils", [block(0, 0, 99, 50)], hydgrp=["D"])
    valley.settings["proposed_cover"] = plan
    return valley


@pytest.mark.parametrize("method", ["rational", "unit_hydrograph"])
def test_an_outlet_is_found_that_keeps_to_the_existing_flows(developed, method):
    results = developed.run(method=method, **tank(developed, 12_000))
    flows, peaks = results.pond_flows, results.peaks.set_index("scenario")
    assert flows["release_m3s"].tolist() == pytest.approx(peaks.loc["existing", "q_m3s"].tolist())
    assert flows["inflow_m3s"].tolist() == pytest.approx(peaks.loc["proposed", "q_m3s"].tolist())
    shares = flows["q_m3s"] / flows["release_m3s"]
    assert shares.min() > 0.5
    assert 0.9 < shares.max() <= 1
    assert flows["storage_m3"].tolist() == pytest.approx(12_000 * (flows["level_m"] - 100), 1e-4)
    assert flows[["rational_m3", "gain_m3", "tr55_m3"]].notna().any().all()
    assert results.ponds["meets"][0] == "yes"

    given = write_rows(developed.folder, "works", results.pond_outlets.to_dict("records"))
    checked = developed.run(method=method, pond_outlets=given, **tank(developed, 12_000))
    assert checked.ponds["task"][0] == "checked"
    assert checked.pond_flows["q_m3s"].tolist() == pytest.approx(flows["q_m3s"].tolist())


def test_a_pond_that_is_too_small_says_that_no_outlet_will_do(developed):
    results = developed.run(**tank(developed, 50))
    assert "No outlet can meet the 2-year release" in message(results, "unsolved")
    assert results.pond_flows["q_m3s"].isna().all()
    assert results.pond_flows["rational_m3"].notna().all()


def test_storage_from_the_dem_is_the_valleys_wedge(valley):

    floor_m = valley.z[84, 25]
    row = {"name": "A", "top_elev_m": floor_m + 9, **{f"release{one}_m3s": 0.1 for one in YEARS}}
    results = valley.run(ponds=write_rows(valley.folder, "ponds", [row]))
    wedge_m3 = 100 * (floor_m + 9 - valley.z[5:85, 5:46]).clip(0).sum()
    assert results.ponds["storage_m3"][0] == pytest.approx(wedge_m3, rel=1e-4)
    assert "from_dem" in flags(results.ponds.iloc[0])


@pytest.fixture
def nested(valley):
    points = [centre(84, 25), centre(44, 25)]
    valley.settings["outlets"] = valley.outlets(points, name=["A", "B"], user_cn=[60, 95])
    works = [{"name": "B", "kind": "orifice", "elevation_m": 100, "diameter_mm": 300}]
    valley.settings |= tank(valley, 20_000, "B")
    valley.settings["pond_outlets"] = write_rows(valley.folder, "works", works)
    return valley


def test_in_a_network_a_pond_lowers_the_flow_below_and_loses_no_water(nested):
    def at_a(results):
        rows = results.hydrographs.query("name == 'A' and return_period_yr == 100")
        return rows["q_m3s"].max(), rows["q_m3s"].sum() * rows["time_h"].diff().mean()

    bare = {"ponds": None, "pond_stages": None, "pond_outlets": None}
    before, after = (at_a(nested.run(network=True, **one)) for one in (bare, {}))
    assert after[0] < 0.7 * before[0]
    assert after[1] == pytest.approx(before[1], rel=2e-3)


def test_an_outlet_below_a_pond_is_not_exported(nested):
    results = nested.run(network=True, export="tr20")
    assert results.findings.query("code == 'export_skipped'")["name"].tolist() == ["A"]
    assert list(results._exports["wintr20.zip"]) == ["existing/B.inp", "existing/key.csv"]


def test_outside_a_network_the_flow_below_is_said_to_ignore_it(nested):
    assert "The flows at A" in message(nested.run(), "pond_unrouted")


def test_the_pool_behind_a_road_is_lower_than_the_unrouted_headwater(nested):
    row = {"name": "B", "diameter_m": 0.9, "length_m": 15}
    row |= {"inlet_invert_m": 100, "outlet_invert_m": 99.8, "road_elev_m": 103}
    results = nested.run(
        ponds=write_rows(nested.folder, "ponds", [{"name": "B", "kind": "road"}]),
        pond_outlets=None,
        culverts=write_rows(nested.folder, "culverts", [row]),
        method="unit_hydrograph",
    )
    pool, curve = results.pond_flows.iloc[-1], results.culvert_flows.iloc[-1]
    assert pool.level_m < curve.headwater_elev_m
    steady = write_rows(nested.folder, "steady", [row | {"q_m3s": pool.q_m3s}])
    assert nested.run(culverts=steady).culverts["headwater_elev_m"][0] == pytest.approx(
        pool.level_m, abs=0.005
    )


def test_stages_of_an_unknown_pond_are_refused(nested):
    with pytest.raises(InputError, match="no pond is called B"):
        nested.run(ponds=write_rows(nested.folder, "ponds", [{"name": "A"}]))
