"""Detention ponds and the pools behind roads, routed in each scenario."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from hydrogeo.criteria.loading import Criteria
from hydrogeo.errors import InputError
from hydrogeo.formats.records import ANY, AT_LEAST_ZERO, SIZE, Limits, read_records
from hydrogeo.hydraulics.outlet_works import Opening, Orifice, Weir
from hydrogeo.hydraulics.sections import Floats
from hydrogeo.runoff import detention
from hydrogeo.runoff.detention import Basin, Pool
from hydrogeo.runoff.hydrograph import Hydrograph
from hydrogeo.stages.structures import pond_storage
from hydrogeo.stages.structures.culverts import Culverts
from hydrogeo.stages.structures.part import Part, Row, choice, need
from hydrogeo.stages.terrain_again import dem_of
from hydrogeo.stages.work import SCENARIOS, Work

Inflows = Mapping[float, Hydrograph]  # by return period

# The sizes that a search tries, as a step and a count: an orifice's diameter, and a weir's length
_STEPS_M = {"si": (0.025, 0.05), "us": (0.0254, 0.0762)}
_MOST_STEPS = (120, 600)
_RATING_ROWS = 80
_SHOWN = 0.01  # of the peak inflow: a stored hydrograph ends below it


@dataclass(frozen=True, eq=False)
class _Before:
    """What reaches or leaves the place under existing cover."""

    flows: Inflows
    tc_min: float


class Ponds:
    def __init__(self, work: Work, criteria: Criteria, culverts: Culverts, storm: str) -> None:
        study, self._years = work.study, criteria.rules.release_yr.values
        numbers = dict.fromkeys(("bottom_elev_m", "top_elev_m", "tailwater_elev_m"), ANY)
        numbers |= {f"release{years:g}_m3s": SIZE for years in self._years}
        self.part, self._culverts, self._storm = (
            Part(work, criteria, "ponds", numbers, ["kind"]),
            culverts,
            storm,
        )
        sizes = {"elevation_m": ANY, "area_m2": AT_LEAST_ZERO, "storage_m3": AT_LEAST_ZERO}
        self._stages = self._by_name(study.pond_stages, sizes)
        sizes = {"elevation_m": ANY, "diameter_m": SIZE, "length_m": SIZE, "coefficient": (0, 5)}
        self._outlets = self._by_name(study.pond_outlets, sizes)
        self._is_changed = bool(study.proposed_cover or study.ultimate_cover)
        self._before: dict[str, _Before] = {}
        self._pools: dict[str, Pool] = {}
        for name in [name for name in self.part.given if name not in work.values.index]:
            self.part.fail(name, "No outlet has its name. A pond takes the flow of its outlet.")

    def __contains__(self, name: str) -> bool:
        return name in self.part.given and name not in self.part.failed

    def route(self, name: str, scenario: str, inflows: Inflows, tc_min: float) -> Pool | None:
        """The pond's rating, if it stands in this scenario and holds every storm."""
        part, is_existing = self.part, scenario == SCENARIOS[0]
        with part.trying(name):
            kind = part.found[name]["kind"] = choice(
                part.given[name], "kind", ("pond", "road"), "pond"
            )
            if is_existing:
                self._before[name] = _Before(inflows, tc_min)
                if self._is_changed and kind == "pond":  # it comes with the development
                    return None
            releases = self._releases(name, scenario)
            rows = {
                years: self._estimates(name, years, one, releases) | {"scenario": scenario}
                for years, one in inflows.items()
            }
            part.details["pond_flows"] += rows.values()  # filled in below, if an outlet is found
            pool = (
                self._road(name, inflows) if kind == "road" else self._pond(name, inflows, releases)
            )
            outflows = {
                years: self._pass(name, pool, inflows[years], row) for years, row in rows.items()
            }
            if is_existing:
                self._before[name] = _Before(outflows, tc_min)
            return pool
        return None

    def _by_name(self, path: Path | None, numbers: Mapping[str, Limits]) -> dict[str, list[Row]]:
        found: dict[str, list[Row]] = defaultdict(list)
        records = read_records(path, numbers, ["kind"]) if path else None
        self.part.findings.add_all(
            ("column_unread", one) for one in (records.doubts if records else ())
        )
        for row in records.rows if records else ():
            if records and row.get("name") not in self.part.given:
                raise records.source.error(f"no pond is called {row.get('name', 'nothing')}.")
            found[row["name"]].append(row)
        return found

    def _releases(self, name: str, scenario: str) -> dict[float, float]:
        row, before = self.part.given[name], self._before.get(name)
        flows = before.flows if before and scenario != SCENARIOS[0] else {}
        found = {years: flows[years].peak_m3s for years in self._years if years in flows}
        return found | {
            years: row[key] for years in self._years if (key := f"release{years:g}_m3s") in row
        }

    def _estimates(
        self, name: str, years: float, inflow: Hydrograph, releases: Mapping[float, float]
    ) -> Row:
        row: Row = {
            "name": name,
            "return_period_yr": years,
            "inflow_m3s": inflow.peak_m3s,
            "volume_m3": inflow.volume_m3,
        }
        if years not in releases:
            return row
        row["release_m3s"], before = releases[years], self._before.get(name)
        if before and releases[years] < inflow.peak_m3s:
            row |= {
                "tc_min": before.tc_min,
                "rational_m3": (inflow.peak_m3s - releases[years]) * before.tc_min * 60,
            }
            low, high = detention.TR55_RANGE
            if low <= (ratio := releases[years] / inflow.peak_m3s) <= high:
                row["tr55_m3"] = inflow.volume_m3 * detention.storage_ratio(ratio, self._storm)
            if self._is_changed and years in before.flows:
                row["before_m3"] = before.flows[years].volume_m3
                row["gain_m3"] = max(inflow.volume_m3 - row["before_m3"], 0)
        return row

    def _storage(
        self, name: str, bottom_m: float | None, top_m: float | None
    ) -> tuple[Floats, Floats]:
        part, work = self.part, self.part.work
        part.found[name]["storage_from"] = "table" if name in self._stages else "DEM"
        if name in self._stages:
            return pond_storage.from_table(self._stages[name])
        if "basins" not in work.tables:
            raise InputError("It needs its rows in --pond-stages.")
        dem, basins = dem_of(work), work.table("basins")
        polygon = part.shapes(basins.crs).get(name)
        if polygon is None or shapely.get_dimensions(polygon) != 2:
            polygon = basins.geometry[basins["name"] == name].iloc[0]
            levels = self._culverts.levels.at(self._culverts.levels.outlets.get(name))
            top_m = levels.values["road_elev_m"] if top_m is None and levels else top_m
            if top_m is None:
                raise InputError("It needs top_elev_m, a polygon, or its rows in --pond-stages.")
        part.note(name, "from_dem", "Its storage is from the DEM, not a survey.")
        return pond_storage.from_dem(
            dem, polygon, bottom_m, pond_storage.rim_m(dem, polygon) if top_m is None else top_m
        )

    def _pond(self, name: str, inflows: Inflows, releases: Mapping[float, float]) -> Pool:
        """An outlet is found for the first scenario that has the pond, and kept for the next."""
        if name in self._pools:
            return self._pools[name]
        part, row = self.part, self.part.given[name]
        levels, storages = self._storage(name, row.get("bottom_elev_m"), row.get("top_elev_m"))
        if not levels[0] < (top_m := row.get("top_elev_m", levels[-1])) <= levels[-1]:
            raise InputError("Its top_elev_m is outside its stages.")
        kept = np.append(levels[levels < top_m], top_m)
        basin = Basin(
            kept, np.interp(kept, levels, storages), row.get("tailwater_elev_m", -math.inf)
        )
        found = part.found[name]
        found |= {
            "bottom_elev_m": kept[0],
            "top_elev_m": top_m,
            "storage_m3": basin.storages_m3[-1],
        }
        found["task"] = "checked" if name in self._outlets else "designed"
        openings = (
            [*map(_opening, self._outlets[name])]
            if name in self._outlets
            else self._search(basin, inflows, releases)
        )
        if min(one.invert_m for one in openings) < kept[0] - 1e-6:
            raise InputError("An outlet lies below its lowest stage. Start its stages there.")
        part.add("pond_outlets", name, [_described(one) for one in openings])
        pool = basin.with_openings(openings)
        if not pool.flows_m3s[-1]:
            raise InputError("No outlet flows below its top, above the tailwater.")
        return self._keep(name, pool)

    def _search(
        self, basin: Basin, inflows: Inflows, releases: Mapping[float, float]
    ) -> list[Opening]:
        words, room_m3 = self.part.words, basin.storages_m3[-1]
        if not releases or releases.keys() - inflows.keys():
            raise InputError(
                "It needs --pond-outlets; or a scenario or releases, to find them for."
            )
        for years, release_m3s in releases.items():
            if (least_m3 := detention.least_storage_m3(inflows[years], release_m3s)) > room_m3:
                raise InputError(
                    f"No outlet can meet the {years:g}-year release. That needs at least "
                    f"{words.volume(least_m3)} of storage, and it has {words.volume(room_m3)}."
                )
        steps = zip(_STEPS_M[words.system], _MOST_STEPS, strict=True)
        diameters, lengths = ((step * np.arange(1, count + 1)).tolist() for step, count in steps)
        if (
            openings := detention.find_outlet(basin, inflows, releases, diameters, lengths)
        ) is None:
            raise InputError(
                "No outlet of an orifice and weirs was found that meets all its releases below its "
                "top. Enlarge it."
            )
        return openings

    def _road(self, name: str, inflows: Inflows) -> Pool:
        """Its rating reaches the greatest inflow, which no outflow can pass."""
        site = self._culverts.site(name) if name in self._culverts.part.given else None
        if site is None or not site.is_sized:
            raise InputError(
                "A road's pool needs a culvert of its name, with a size, in --culverts."
            )
        crossing = site.as_given()[1]
        flows = (
            np.linspace(0, 1, _RATING_ROWS) ** 2
            * 1.02
            * max(1e-6, *(one.peak_m3s for one in inflows.values()))
        )
        levels = np.maximum.accumulate([crossing.passing(float(flow)).elev_m for flow in flows])
        stages = self._storage(name, levels[0], levels[-1])
        rows = max(int((levels <= stages[0][-1] + 1e-9).sum()), 2)
        storages = np.interp(levels, *stages) - np.interp(levels[0], *stages)
        found = {
            "task": "checked",
            "bottom_elev_m": levels[0],
            "top_elev_m": site.row.get("road_elev_m"),
        }
        self.part.found[name] |= found
        return self._keep(name, detention.pool_of(levels[:rows], storages[:rows], flows[:rows]))

    def _keep(self, name: str, pool: Pool) -> Pool:
        details, self._pools[name] = self.part.details, pool
        details["pond_curves"] = [row for row in details["pond_curves"] if row["name"] != name]
        columns = zip(pool.levels_m, pool.storages_m3, pool.flows_m3s, strict=True)
        self.part.add(
            "pond_curves",
            name,
            [{"elevation_m": z, "storage_m3": s, "q_m3s": q} for z, s, q in columns],
        )
        return pool

    def _pass(self, name: str, pool: Pool, inflow: Hydrograph, row: Row) -> Hydrograph:
        part, years, found = self.part, row["return_period_yr"], self.part.found[name]
        level_m, _ = pool.highest(inflow)
        if level_m == math.inf:
            raise InputError(
                f"The {years:g}-year storm overflows it. Enlarge it, or add a spillway."
            )
        outflow, storm = pool.router.route(inflow), f"{years:g}-year {row['scenario']}"
        row |= {
            "q_m3s": outflow.peak_m3s,
            "level_m": level_m,
            "storage_m3": np.interp(level_m, pool.levels_m, pool.storages_m3),
        }
        found["level_m"] = max(level_m, found.get("level_m", -math.inf))
        if "release_m3s" in row:
            both = map(part.words.flow, (outflow.peak_m3s, row["release_m3s"]))
            actual = f"The {storm} outflow is {', against '.join(both)}"
            part.check(
                name,
                "Release",
                "Not above the allowed flow",
                part.rules.release_yr.source,
                outflow.peak_m3s <= row["release_m3s"] * (1 + 1e-9),
                actual,
            )
        if (top_m := found["top_elev_m"]) is not None:
            actual = f"The {storm} pool is {part.words.size(level_m - top_m)} above the road"
            part.check(
                name,
                "Pool level",
                "Not above its top, or the road",
                part.rules.pool_source,
                level_m <= top_m,
                actual,
            )
        end = max(
            len(inflow.times_h),
            1 + int(np.flatnonzero(outflow.flows_m3s >= _SHOWN * inflow.peak_m3s).max(initial=0)),
        )
        times, flows = outflow.times_h[:end], outflow.flows_m3s[:end]
        series = zip(
            times, np.interp(times, inflow.times_h, inflow.flows_m3s, right=0), flows, strict=True
        )
        key = {"return_period_yr": years, "scenario": row["scenario"]}
        part.add(
            "pond_hydrographs",
            name,
            [key | {"time_h": t, "inflow_m3s": i, "q_m3s": q} for t, i, q in series],
        )
        return outflow


def _opening(row: Row) -> Opening:
    try:
        if choice(row, "kind", ("orifice", "weir")) == "weir":
            opening: Opening = Weir(*need(row, "elevation_m", "length_m"))
        else:
            opening = Orifice(*need(row, "elevation_m", "diameter_m"))
    except InputError as error:
        raise InputError(f"One of its outlets is incomplete. {error}") from None
    if "coefficient" in row and (row["coefficient"] > 1) != isinstance(opening, Weir):
        raise InputError(
            "An orifice's coefficient is at most 1; a weir's is in US units, such as 3.33."
        )
    return replace(opening, coefficient=row.get("coefficient", opening.coefficient))


def _described(opening: Opening) -> Row:
    row = {"kind": type(opening).__name__.lower(), "elevation_m": opening.invert_m}
    return row | vars(opening)
