"""Gutters and inlets, from the top of each street down."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from hydrogeo.criteria.loading import Criteria
from hydrogeo.criteria.structures import grate_of
from hydrogeo.errors import InputError
from hydrogeo.formats.columns import key_of
from hydrogeo.formats.records import ANY, AT_LEAST_ZERO, ROUGHNESS, SIZE
from hydrogeo.hydraulics.gutters import CurbOpening, Grate, Gutter, most_flow_m3s
from hydrogeo.runoff import rational_peak_m3s
from hydrogeo.stages.rains import Rains
from hydrogeo.stages.structures.part import Part, Row, choice, need
from hydrogeo.stages.work import Work

KINDS = ("inlet", "sump", "manhole", "bend", "junction", "outfall")
_NUMBERS = {
    **dict.fromkeys(("rim_elev_m", "curb_elev_m", "tailwater_elev_m"), ANY),
    **dict.fromkeys(
        ("area_km2", "gutter_width_m", "depression_m", "local_depression_m"), AT_LEAST_ZERO
    ),
    **dict.fromkeys(("tc_min", "drained_width_m", "bend_radius_m"), SIZE),
    **dict.fromkeys(
        ("grate_length_m", "grate_width_m", "curb_length_m", "curb_height_m"), (0.0, 30.0)
    ),
    **dict.fromkeys(("grade_pct", "cross_slope_pct"), (0.0, 50.0)),
    **{
        "c": (0.0, 1.0),
        "c_rare": (0.0, 1.0),
        "manning_n": ROUGHNESS,
        "clogging_pct": (-1e-9, 95.0),
    },
}
_TEXTS = ("kind", "grate", "bypass_to", "existing")


class Inlets:
    def __init__(self, work: Work, criteria: Criteria, rains: Rains | None) -> None:
        self.part, self._rains = Part(work, criteria, "inlets", _NUMBERS, _TEXTS), rains
        for name, row in self.part.given.items():
            with self.part.trying(name):
                row["kind"] = choice(row, "kind", KINDS, "inlet")
                if row.get("area_km2"):
                    need(row, "c")
                elif "area_km2" not in row and ("c" in row or "tc_min" in row):
                    raise InputError(
                        "It has c or tc_min, but no area. Give area_ha; 0 if it has none."
                    )
        self.unusable = set(self.part.failed)  # even for the pipes

    def intensity_mmh(self, years: float, tc_min: float) -> float:
        assert self._rains  # nosec B101  # a study with inlets has rain
        minutes = max(tc_min, self.part.rules.tc_min_min.value)
        depth_mm, remarks = self._rains.at_point(years).for_rational(minutes)
        self.part.findings.add_all(remarks)
        return depth_mm * 60 / minutes

    def compute(self) -> None:
        part, above = self.part, defaultdict[str, list[str]](list)
        for name, row in part.given.items():
            if (below := row.get("bypass_to")) in part.given:
                above[below].append(name)
            elif below:
                part.fail(name, f"Its bypass goes to {below}, which is not among the inlets.")
        try:
            order = list(
                TopologicalSorter({name: above[name] for name in part.given}).static_order()
            )
        except CycleError as error:
            raise InputError(
                f"The inlets' bypass runs in a loop: {' to '.join(error.args[1])}."
            ) from None
        for name in order:
            row = part.given[name]
            if name not in part.failed and (
                {"grate_length_m", "curb_length_m"} & row.keys() or above[name]
            ):
                with part.trying(name):
                    if unknown := [
                        one for one in above[name] if "bypass_m3s" not in part.found[one]
                    ]:
                        raise InputError(f"The bypass from {unknown[0]} is not known.")
                    self._inlet(name, sum(part.found[one]["bypass_m3s"] for one in above[name]))

    def _inlet(self, name: str, bypass_m3s: float) -> None:
        part, row, found = self.part, self.part.given[name], self.part.found[name]
        rules, is_sump = part.rules, row["kind"] == "sump"
        intensity_mmh = found["intensity_mmh"] = self.intensity_mmh(
            rules.inlet_yr.value, row.get("tc_min", 0)
        )
        own_m3s = row.get("area_km2") and rational_peak_m3s(
            c=row["c"], intensity_mmh=intensity_mmh, area_km2=row["area_km2"]
        )
        found |= {"q_m3s": own_m3s or 0, "gutter_m3s": (flow := (own_m3s or 0) + bypass_m3s)}
        if not flow:
            raise InputError("No water reaches it. Give its area and c.")
        if row.get("depression_m") or row.get("local_depression_m"):
            need(row, "gutter_width_m")
        found["manning_n"] = row.get("manning_n", rules.gutter_n.value)
        gutter = Gutter(
            1 if is_sump else need(row, "grade_pct")[0] / 100,
            need(row, "cross_slope_pct")[0] / 100,
            found["manning_n"],
            row.get("gutter_width_m", 0),
            row.get("depression_m", 0),
        )
        inlet, clear = self._opening(name), 1 - row.get("clogging_pct", 0) / 100
        if is_sump:
            if "clogging_pct" not in row and found["opening"] == "grate":
                clear = 1 - rules.clogging_pct.value / 100
            depth_m = inlet.sump_depth_m(flow, clear)
            spread_m = (
                depth_m / gutter.cross_slope
                if isinstance(inlet, CurbOpening)
                else gutter.spread_at_m(depth_m)
            )
            share = 1.0
        else:
            inlet = inlet.clogged(clear)
            spread_m, share = gutter.spread_m(flow), inlet.efficiency(gutter, flow)
            depth_m = gutter.depth_m(spread_m)
            self._space(name, gutter, inlet, bypass_m3s, share)
        found |= {"spread_m": spread_m, "depth_m": depth_m, "pickup_pct": 100 * share}
        found |= {"caught_m3s": share * flow, "bypass_m3s": (1 - share) * flow}
        most, size = rules.spread_max_m, part.words.size
        part.check(
            name,
            "Spread",
            f"At most {size(most.value)}",
            most.source,
            spread_m <= most.value,
            f"The spread is {size(spread_m)}",
        )
        if share < 1 and "bypass_to" not in row:
            part.note(
                name,
                "bypass_lost",
                f"{part.words.flow((1 - share) * flow)} pass it, and it names no bypass_to.",
            )

    def _opening(self, name: str) -> Grate | CurbOpening:
        """Beside a grate, a curb opening is only a guard against clogging."""
        row, found = self.part.given[name], self.part.found[name]
        if "grate_length_m" in row:
            found["opening"] = "combination" if "curb_length_m" in row else "grate"
            return grate_of(
                self.part.tables,
                row.get("grate", "reticuline"),
                *need(row, "grate_length_m", "grate_width_m"),
            )
        found["opening"] = "curb"
        if "curb_length_m" not in row:
            raise InputError("Water bypasses to it, so it needs grate_length_m or curb_length_m.")
        sizes = (row.get(key, 0) for key in ("gutter_width_m", "local_depression_m"))
        return CurbOpening(row["curb_length_m"], next(sizes), next(sizes), row.get("curb_height_m"))

    def _space(
        self, name: str, gutter: Gutter, inlet: Grate | CurbOpening, bypass_m3s: float, share: float
    ) -> None:
        """The pick-up is relaxed where reticuline grates would stand too close."""
        part, row, found, rules = (
            self.part,
            self.part.given[name],
            self.part.found[name],
            self.part.rules,
        )

        def spaced(pickup_pct: float) -> Row:
            most = {
                "most_m3s": most_flow_m3s(gutter, inlet, rules.spread_max_m.value, pickup_pct / 100)
            }
            if "drained_width_m" in row and "c" in row:
                each_m3s = rational_peak_m3s(
                    c=row["c"],
                    intensity_mmh=found["intensity_mmh"],
                    area_km2=row["drained_width_m"] / 1e6,
                )
                most["spacing_m"] = max(most["most_m3s"] - bypass_m3s, 0) / each_m3s
            return most

        least = rules.pickup_min_pct
        is_reticuline = (
            isinstance(inlet, Grate) and key_of(row.get("grate", "reticuline")) == "reticuline"
        )
        if (
            is_reticuline
            and spaced(least.value).get("spacing_m", float("inf")) < rules.close_inlets_m.value
        ):
            least = rules.close_pickup_min_pct
        found |= spaced(least.value)
        part.check(
            name,
            "Pick-up",
            f"At least {least.value:g}%",
            least.source,
            100 * share >= least.value,
            f"It takes {share:.0%} of the gutter's flow",
        )
