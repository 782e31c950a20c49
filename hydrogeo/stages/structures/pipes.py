"""A storm drain's pipes: sized for one storm, and their gradient checked in two."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

from hydrogeo.criteria.loading import Criteria
from hydrogeo.criteria.structures import entrance_of, standard_sizes, structure_loss
from hydrogeo.errors import InputError
from hydrogeo.formats.records import ANY, ROUGHNESS, SIZE
from hydrogeo.hydraulics import pipes as drain
from hydrogeo.hydraulics.pipes import Pipe, Run
from hydrogeo.stages.structures.inlets import Inlets
from hydrogeo.stages.structures.part import Part, Row
from hydrogeo.stages.structures.pipe_layout import connect, systems_of
from hydrogeo.stages.work import Work

_NUMBERS = {
    **{"length_m": SIZE, "upper_invert_m": ANY, "lower_invert_m": ANY, "manning_n": ROUGHNESS},
    **{"diameter_m": (0.05, 10.0), "angle_deg": (-1e-9, 180.0)},
}
# The storms whose gradient must stay below a level of each structure, or else the one after it
_GRADIENTS = {25: ("rim_elev_m",), 100: ("curb_elev_m", "rim_elev_m")}
_OPEN = ("inlet", "sump", "manhole", "outfall")  # structures that can be entered


class Pipes:
    def __init__(self, work: Work, criteria: Criteria, inlets: Inlets) -> None:
        self.part, self._inlets = Part(work, criteria, "pipes", _NUMBERS, ("from", "to")), inlets
        self._nodes, self._names = inlets.part.given, dict[str, str]()  # a pipe's, by its upper end

    def compute(self) -> None:
        part = self.part
        connect(part, self._inlets.part)
        joined = {row.get(key) for row in part.given.values() for key in ("from", "to")}
        for name in [name for name in self._nodes if part.given and name not in joined]:
            self._inlets.part.note(
                name, "unconnected", "No pipe reaches it, so its flow is in none."
            )
        for system in systems_of(part, self._inlets.part, self._inlets.unusable):
            with part.trying(system[-1]):
                self._system(system)
            for name in system[:-1] if system[-1] in part.failed else ():
                part.fail(name, f"It was not computed; see {system[-1]}.")

    def _system(self, names: list[str]) -> None:
        part, rules = self.part, self.part.rules
        pipes = [self._pipe(name) for name in names]
        fed = {pipe.drains_to for pipe in pipes}
        sums = {key: self._ca_km2(pipes, key) for key in ("c", "c_rare")}

        def flow_m3s(years: float, name: str, tc_min: float) -> float:
            ca_km2 = sums["c_rare" if years >= rules.rare_storm_from_yr.value else "c"][name]
            return ca_km2 * self._inlets.intensity_mmh(years, tc_min) / 3.6

        def least_m(pipe: Pipe) -> float:
            return (rules.pipe_min_m if pipe.name in fed else rules.first_pipe_min_m).value

        sizes = [one.rise_m for one in standard_sizes(part.tables, "circular")]
        runs, flows = drain.size(pipes, partial(flow_m3s, rules.pipe_yr.value), sizes, least_m)
        for name, run in runs.items():
            self._describe(run, flows[name], sums["c"][name], pipes[-1])
            self._check(run, flows[name], least_m(run.pipe), runs.get(run.pipe.drains_to))
        self._check_access(runs)
        angles = drain.controlling_angles(runs, flows, self._kb)
        for name, angle_deg in angles.items():
            self._turn(runs[name], angle_deg)
        for years in _GRADIENTS:
            self._gradient(years, runs, drain.flows_in(runs, partial(flow_m3s, years)), angles)

    def _pipe(self, name: str) -> Pipe:
        row = self.part.given[name]
        node, self._names[row["from"]] = self._nodes[row["from"]], name
        if "angle_deg" not in row and self._nodes[row["to"]]["kind"] != "outfall":
            self.part.note(
                name, "angle_assumed", "It has no angle_deg, and is taken to run straight on."
            )
        return Pipe(
            *(row[key] for key in ("from", "to", "length_m", "upper_invert_m", "lower_invert_m")),
            manning_n=row.get("manning_n") or self.part.barrel_roughness["concrete"].value,  # type: ignore[misc]
            diameter_m=row.get("diameter_m"),
            angle_deg=row.get("angle_deg", 0),
            kind="inlet" if node["kind"] == "sump" else node["kind"],
            inlet_min=node.get("tc_min", self.part.rules.tc_min_min.value)
            if node.get("area_km2")
            else 0,
        )

    def _ca_km2(self, pipes: list[Pipe], key: str) -> dict[str, float]:
        """All the runoff above a pipe, whatever its inlets let pass (Maryland, I-4-B-2)."""
        sums: dict[str, float] = defaultdict(float)
        for pipe in pipes:
            node = self._nodes[pipe.name]
            sums[pipe.name] += node.get("area_km2", 0) * node.get(key, node.get("c", 0))
            sums[pipe.drains_to] += sums[pipe.name]
        if not any(sums.values()):
            raise InputError("Nothing drains to its system. Give its inlets area_ha and c.")
        return sums

    def _kb(self, kind: str, angle_deg: float) -> float:
        return structure_loss(self.part.tables, kind, angle_deg)[0]

    def _describe(self, run: Run, flow_m3s: float, ca_km2: float, last: Pipe) -> None:
        pipe, found = run.pipe, self.part.found[self._names[run.pipe.name]]
        full_m3s = run.barrel.full_flow_m3s(pipe.slope, pipe.manning_n)
        found |= {
            "task": "checked" if pipe.diameter_m else "designed",
            "diameter_m": run.barrel.rise_m,
        }
        found |= {
            "slope_pct": 100 * pipe.slope,
            "manning_n": pipe.manning_n,
            "ca_km2": ca_km2,
            "tc_min": run.tc_min,
        }
        found |= {
            "intensity_mmh": self._inlets.intensity_mmh(self.part.rules.pipe_yr.value, run.tc_min)
        }
        found |= {"q_m3s": flow_m3s, "full_m3s": full_m3s, "full_ms": full_m3s / run.barrel.full_m2}
        found |= {"velocity_ms": run.velocity_ms, "outfall": last.drains_to}
        found["time_min"] = pipe.length_m / run.velocity_ms / 60 if run.velocity_ms else None

    def _check(self, run: Run, flow_m3s: float, least_m: float, below: Run | None) -> None:
        name, rules, words = self._names[run.pipe.name], self.part.rules, self.part.words
        check, found, size_m = (
            partial(self.part.check, name),
            self.part.found[name],
            run.barrel.rise_m,
        )
        need = f"The {rules.pipe_yr.value:g}-year flow, when full"
        check(
            "Pipe capacity",
            need,
            rules.pipe_yr.source,
            found["full_m3s"] >= flow_m3s,
            f"It carries {words.flow(found['full_m3s'])} of {words.flow(flow_m3s)}",
        )
        check(
            "Pipe size",
            f"At least {words.size(least_m)}",
            rules.pipe_min_m.source,
            size_m >= 0.98 * least_m,
            f"It is {words.size(size_m)}",
        )
        slowest = rules.pipe_min_ms
        check(
            "Pipe velocity",
            f"At least {words.speed(slowest.value)} when full",
            slowest.source,
            found["full_ms"] >= slowest.value,
            f"Full, it flows at {words.speed(found['full_ms'])}",
        )
        if below:
            check(
                "Pipe size",
                "Never smaller downstream",
                rules.gradient_source,
                below.barrel.rise_m >= size_m - 1e-6,
                "The next pipe is smaller",
            )
            if below.pipe.upper_invert_m > run.pipe.lower_invert_m + 1e-3:
                self.part.note(name, "adverse", "The next pipe starts higher than this one ends.")

    def _check_access(self, runs: Mapping[str, Run]) -> None:
        rule, closed_m, size = (
            self.part.rules.manhole_spacing_m,
            defaultdict[str, float](float),
            self.part.words.length,
        )
        for name, run in runs.items():
            length_m = run.pipe.length_m + closed_m[name] * (self._nodes[name]["kind"] not in _OPEN)
            closed_m[run.pipe.drains_to] = max(closed_m[run.pipe.drains_to], length_m)
            self.part.check(
                self._names[name],
                "Manholes",
                f"At most {size(rule.value)} apart",
                rule.source,
                length_m <= rule.value,
                f"It ends {size(length_m)} from the last access",
            )

    def _turn(self, run: Run, angle_deg: float) -> None:
        inlets, name, size_m = self._inlets.part, run.pipe.name, run.barrel.rise_m
        node, found, rules = self._nodes[name], inlets.found[name], self.part.rules
        found["angle_deg"] = angle_deg
        if note := structure_loss(self.part.tables, run.pipe.kind, angle_deg)[1]:
            inlets.note(name, "table_value", f"Its loss at {angle_deg:g}° is {note}.")
        if angle_deg > 90:
            inlets.note(
                name,
                "formula_range",
                f"The flow turns {angle_deg:g}°, and the table of losses ends at 90°.",
            )
        if node["kind"] not in ("bend", "junction") or not 0 < angle_deg < 180:
            return
        radius_m = node.get("bend_radius_m", drain.BEND_RADIUS * size_m)
        found["bend_radius_m"], (found["tangent_m"], found["bend_m"]) = (
            radius_m,
            drain.bend_m(radius_m, angle_deg),
        )
        clause, is_wide = rules.bend_length_m.source, radius_m >= drain.BEND_RADIUS * size_m - 1e-9
        inlets.check(
            name,
            "Bend radius",
            f"At least {drain.BEND_RADIUS:g} diameters",
            clause,
            is_wide,
            f"It is {radius_m / size_m:.1f} diameters",
        )
        if (
            size_m >= rules.bend_diameter_m.value - 1e-6
            and found["bend_m"] > rules.bend_length_m.value
        ):
            inlets.check(
                name,
                "Bend structure",
                "Where a large pipe has a long bend",
                clause,
                node["kind"] == "bend",
                "It is a plain junction",
            )

    def _gradient(
        self,
        years: int,
        runs: Mapping[str, Run],
        flows: Mapping[str, float],
        angles: Mapping[str, float],
    ) -> None:
        part, inlets, starts = self.part, self._inlets.part, dict[str, float]()
        for name, run in runs.items():
            if (outfall := run.pipe.drains_to) not in runs:
                node, depth_m = self._nodes[outfall], run.barrel.rise_m
                if node.get("existing", "").lower() in ("yes", "true", "1"):
                    depth_m = run.barrel.normal_depth_m(
                        flows[name], run.pipe.slope, run.pipe.manning_n
                    )
                levels = [
                    run.pipe.lower_invert_m + depth_m,
                    node.get("tailwater_elev_m"),
                    starts.get(outfall),
                ]
                starts[outfall] = inlets.found[outfall][f"hgl{years}_m"] = max(
                    one for one in levels if one is not None
                )
        headwall = entrance_of(part.tables, "circular", "concrete", "square_headwall")[0]
        for name, one in drain.gradient(runs, flows, starts, angles, self._kb, headwall).items():
            node, inlets.found[name][f"hgl{years}_m"] = self._nodes[name], one.structure_m
            key = next(
                (key for key in _GRADIENTS[years] if key in node and node["kind"] in _OPEN), None
            )
            row: Row = {
                "return_period_yr": years,
                "q_m3s": flows[name],
                "lower_m": one.lower_m,
                "upper_m": one.upper_m,
            }
            row |= {
                "friction_pct": 100 * one.friction_slope,
                "friction_ms": one.velocity_ms,
                "level_m": one.structure_m,
            }
            row |= {
                "angle_deg": one.angle_deg,
                "kb": one.kb,
                "floor": "yes" if one.is_normal else None,
            }
            part.add("pipe_levels", self._names[name], [row | {"allowed_m": node.get(key or "")}])
            if key:
                what, over = (
                    key.partition("_")[0].replace("curb", "kerb"),
                    part.words.size(one.structure_m - node[key]),
                )
                inlets.check(
                    name,
                    "Gradient",
                    f"Below the {what} in the {years}-year storm",
                    part.rules.gradient_source,
                    one.structure_m < node[key],
                    f"The gradient is {over} above its {what}",
                )
            elif node["kind"] in _OPEN and years == min(_GRADIENTS):
                inlets.note(
                    name, "rim_unchecked", "It has no rim_elev_m, so its flooding was not checked."
                )
