"""Rational flows in a storm drain, by the formula that a basin gets."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from hydrogeo.criteria.loading import Criteria
from hydrogeo.stages.catchment import Catchment, catchment_of
from hydrogeo.stages.design_rain import Remarks
from hydrogeo.stages.direct_flows import rational
from hydrogeo.stages.rains import Rains
from hydrogeo.stages.structures.part import Part, Row
from hydrogeo.stages.work import Basin

# Beside C, all that a flow depends on: the share of pavement, the infiltration and the area factor
_Ground = tuple[float | None, float | None, float]


@dataclass(frozen=True)
class Peak:
    """The greatest flow in a pipe, the duration that gives it, and what drains in that time."""

    q_m3s: float
    tc_min: float
    ca_km2: float
    intensity_mmh: float
    whole_m3s: float  # from all of the area, at the longest time
    whole_min: float


class DrainFlows:
    """`inlets` are the structures, each with the catchment that drains straight to it."""

    def __init__(self, inlets: Part, criteria: Criteria, rains: Rains) -> None:
        self._inlets, self._criteria, self._rains = inlets, criteria, rains
        self._least_min = criteria.rules.tc_min_min.value
        self._said: set[str] = set()
        self._unit = lru_cache(maxsize=4096)(self._unit_row)
        self._ground, self.c = cache(self._ground_of), cache(self._c)

    def own(self, name: str, years: float) -> Row:
        """The flow from a structure's own catchment, as a row of the peaks table.

        Its `unit_m3s` is the flow for each km2 of C A.
        """
        row = self._inlets.given[name]
        unit = self._unit(self._ground(name), years, max(row.get("tc_min", 0), self._least_min))
        ca_km2 = row["area_km2"] * self.c(name, years) if row.get("area_km2") else 0
        return unit | {"q_m3s": unit["q_m3s"] * ca_km2, "unit_m3s": unit["q_m3s"]}

    def peak(self, travel_min: Mapping[str, float], years: float) -> Peak:
        """The larger of the whole area's flow and any part's (HEC-22, section 9.2.2).

        In a storm shorter than its arrival time, a catchment drains in proportion (equation 9.32).

        Args:
            travel_min: To the pipe, from each structure at or above it.
        """
        groups: dict[_Ground, list[tuple[float, float]]] = defaultdict(list)
        for name, minutes in travel_min.items():
            if (row := self._inlets.given[name]).get("area_km2"):
                arrival_min = max(row.get("tc_min", self._least_min) + minutes, self._least_min)
                groups[self._ground(name)].append(
                    (arrival_min, row["area_km2"] * self.c(name, years))
                )
        if not groups:
            return Peak(0, self._least_min, 0, 0, 0, self._least_min)
        durations = self._durations([time for own in groups.values() for time, _ in own], years)
        flows, cas = np.zeros(len(durations)), np.zeros(len(durations))
        for ground, catchments in groups.items():
            arrivals, areas = np.transpose(catchments)
            draining = np.minimum(np.divide.outer(durations, arrivals), 1) @ areas
            flows += draining * [self._unit(ground, years, time)["q_m3s"] for time in durations]
            cas += draining
        best = len(flows) - 1 - int(flows[::-1].argmax())
        intensity_mmh = self._unit(next(iter(groups)), years, durations[best])["intensity_mmh"]
        return Peak(
            flows[best], durations[best], cas[best], intensity_mmh, flows[-1], durations[-1]
        )

    def _durations(self, arrivals_min: list[float], years: float) -> list[float]:
        """The flow is greatest at an arrival time, or where the rainfall's curve bends."""
        curve, ranges = self._rains.at_point(years).given, self._criteria.rules.location_ranges_min
        bends = [*(curve.durations_min if curve else ()), *(ranges.values if ranges else ())]
        first, last = min(arrivals_min), max(arrivals_min)
        return sorted({*arrivals_min, *(float(one) for one in bends if first < one < last)})

    def _ground_of(self, name: str) -> _Ground:
        row = self._inlets.given[name]
        factor, remarks = self._rains.area_factor(row.get("area_km2", 0))
        self._say(remarks)
        if not self._criteria.tables.has("infiltration"):
            return None, None, factor
        return row.get("imperv_pct"), row.get("loss_mmh"), factor

    def _c(self, name: str, years: float) -> float:
        row, rain = self._inlets.given[name], self._rains.at_point(years)
        return self._catchment(row, self._ground(name)).c(rain, 0)

    def _unit_row(self, ground: _Ground, years: float, tc_min: float) -> Row:
        """The Rational method on 1 km2 with a C of 1."""
        catchment, rain = self._catchment({"c": 1.0}, ground), self._rains.at_point(years)
        row, remarks = rational(catchment, tc_min, rain, ground[2])
        self._say(remarks)
        return row

    def _say(self, remarks: Remarks) -> None:
        """Once for the study, though every duration may give the same remark."""
        for code, message in remarks:
            if code not in self._said:
                self._said.add(code)
                self._inlets.findings.add(None, code, message)

    def _catchment(self, row: Row, ground: _Ground) -> Catchment:
        imperv_pct, loss_mmh = (math.nan if one is None else one for one in ground[:2])
        c, cn = row.get("c", math.nan), row.get("cn", math.nan)
        basin = Basin(area_km2=1.0, imperv_pct=imperv_pct, loss_mmh=loss_mmh)
        vars(basin).update(c=c, user_c=c, c_rare=row.get("c_rare", c), cn=cn, user_cn=cn)
        return catchment_of(basin, None, self._inlets.work.study, self._criteria)
