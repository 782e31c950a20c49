"""A culvert's place, with all that does not depend on its size, and the limits that apply there."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hydrogeo.criteria.structures import barrel_of, entrance_of, fill_limits, standard_sizes
from hydrogeo.errors import InputError
from hydrogeo.formats.columns import key_of
from hydrogeo.hydraulics.conduits import SHAPES, Conduit
from hydrogeo.hydraulics.crossings import SURFACES, Crossing, Road
from hydrogeo.hydraulics.culverts import Culvert, Entrance
from hydrogeo.hydraulics.sections import Floats
from hydrogeo.stages.structures.part import Part, Row, choice, need

_MATERIALS = ("concrete", "corrugated_metal")
_ONLY_OF = {"box": "concrete", "elliptical": "concrete", "pipe_arch": "corrugated_metal"}
_SPELLINGS = {
    **{"round": "circular", "circle": "circular", "pipe": "circular", "rectangular": "box"},
    **{"ellipse": "elliptical", "arch": "pipe_arch", "rcp": "concrete", "cmp": "corrugated_metal"},
    **dict.fromkeys(("corrugated_steel", "steel", "metal", "csp"), "corrugated_metal"),
}
_MOST_BARRELS = 4


@dataclass(frozen=True, eq=False)
class Site:
    """`row` has the levels and the length."""

    part: Part
    row: Row
    tailwater: Callable[[float], float]
    road: Road | None

    @property
    def is_sized(self) -> bool:
        return bool({"span_m", "rise_m", "diameter_m"} & self.row.keys())

    def kind(self, shape: str = "circular") -> Row:
        """Its shape, material, inlet and n."""
        row = {
            key: _SPELLINGS.get(key_of(text), text)
            for key in ("shape", "material")
            if (text := self.row.get(key))
        }
        shape = choice(row, "shape", SHAPES, shape)
        usual = _ONLY_OF.get(shape, self.part.work.study.culvert_material)
        material, roughness = choice(row, "material", _MATERIALS, usual), self.part.barrel_roughness
        manning_n = (
            self.row.get("manning_n")
            or roughness.get(f"{material} {shape}", roughness[material]).value
        )
        inlet = key_of(self.row.get("inlet", "square_headwall"))
        return {"shape": shape, "material": material, "inlet": inlet, "manning_n": manning_n}

    def entrance(self, kind: Row) -> tuple[Entrance, str]:
        if kind["inlet"] == "other":
            return Entrance(need(self.row, "ke")[0]), ""
        entrance, note = entrance_of(
            self.part.tables, kind["shape"], kind["material"], kind["inlet"]
        )
        return replace(entrance, ke=self.row.get("ke", entrance.ke)), note

    def crossing(self, kind: Row, barrel: Conduit, barrels: int) -> Crossing:
        levels = need(self.row, "length_m", "inlet_invert_m", "outlet_invert_m")
        by_formula = self.part.rules.culvert_formulas is not None
        culvert = Culvert(
            barrel,
            self.entrance(kind)[0],
            levels[0],
            levels[1],
            levels[2],
            kind["manning_n"],
            barrels,
            by_formula,
        )
        return Crossing(culvert, self.tailwater, self.road)

    def as_given(self) -> tuple[Row, Crossing]:
        row, kind = self.row, self.kind()
        if kind["shape"] == "circular":
            span_m = rise_m = row.get("diameter_m") or row.get("rise_m") or row["span_m"]
            if not math.isclose(row.get("span_m") or rise_m, rise_m, rel_tol=1e-3):
                raise InputError("Its span and rise differ, so it is not circular. Give its shape.")
        else:
            span_m, rise_m = need(row, "span_m", "rise_m")
        if kind["shape"] in ("elliptical", "pipe_arch") and span_m < rise_m:
            raise InputError("Its span is less than its rise. Only the wide shape is supported.")
        barrel = barrel_of(self.part.tables, kind["shape"], span_m, rise_m)
        return kind, self.crossing(kind, barrel, self._barrels(1)[0])

    def designed(self, flow_m3s: float, with_icing: bool = True) -> tuple[Row, Crossing]:
        """The fewest barrels, and then the smallest opening. A box is tried after pipes."""
        if self.allowed_m(1) is None:
            raise InputError("To be sized, it needs road_elev_m, allowed_m or --headwater-ratio.")
        needed_m2, is_tried = None, False
        for kind, crossing in self._candidates():
            is_tried, culvert = True, crossing.culvert
            area_m2 = culvert.barrel.full_m2 * culvert.barrels
            if area_m2 >= (needed_m2 or 0) and self._passes(crossing, flow_m3s):
                if needed_m2 is None:
                    needed_m2 = area_m2 * (self.icing if with_icing else 1) - 1e-9
                if area_m2 >= needed_m2:
                    return kind, crossing
        why = (
            "passes the flow below the allowed headwater"
            if is_tried
            else "fits the limits of cover and fill"
        )
        why = "has the opening that icing needs" if needed_m2 else why
        raise InputError(f"No standard size {why}. It may need a higher road, or a bridge.")

    @property
    def icing(self) -> float:
        rule = self.part.rules.icing_factor
        return self.part.work.study.icing_factor or (rule.value if rule else 1)

    @property
    def most_ratio(self) -> tuple[float, str] | None:
        own, rule = self.part.work.study.headwater_ratio, self.part.rules.headwater_ratio
        return (own, "the engineer's") if own else (rule.value, rule.source) if rule else None

    @property
    def least_rise_m(self) -> float:
        rules = self.part.rules
        is_long = self.row["length_m"] > rules.long_culvert_m.value
        return (rules.long_culvert_min_m if is_long else rules.culvert_min_m).value

    def allowed_m(self, rise_m: float) -> float | None:
        levels = [self.row[key] for key in ("road_elev_m", "allowed_m") if key in self.row]
        if self.most_ratio:
            levels.append(self.row["inlet_invert_m"] + self.most_ratio[0] * rise_m)
        return min(levels, default=None)

    def cover_m(self, rise_m: float) -> float | None:
        """From the inside of its crown, at its middle, to the road's surface."""
        row = self.row
        if "road_elev_m" not in row:
            return None
        middle_m = (row["inlet_invert_m"] + row["outlet_invert_m"]) / 2
        return float(row.get("fill_elev_m", row["road_elev_m"]) - middle_m - rise_m)

    def strengths(self, kind: Row, rise_m: float) -> list[tuple[float, str]]:
        return fill_limits(self.part.tables, kind["shape"], kind["material"], rise_m)

    def _barrels(self, most: int) -> list[int]:
        if (count := self.row.get("barrels")) is None:
            return list(range(1, most + 1))
        if count != int(count):
            raise InputError("Its barrels must be a whole number.")
        return [int(count)]

    def _candidates(self) -> Iterator[tuple[Row, Crossing]]:
        kinds, least_m = [self.kind()], self.part.rules.cover_min_m.value
        if not {"shape", "material", "inlet", "manning_n"} & self.row.keys():
            kinds.append(self.kind("box"))
        for barrels in self._barrels(_MOST_BARRELS):
            for kind in kinds:
                for barrel in standard_sizes(self.part.tables, kind["shape"]):
                    cover_m, limits = (
                        self.cover_m(barrel.rise_m),
                        self.strengths(kind, barrel.rise_m),
                    )
                    is_covered = cover_m is None or least_m <= cover_m <= (
                        limits[-1][0] if limits else math.inf
                    )
                    if is_covered and barrel.rise_m >= self.least_rise_m - 1e-9:
                        yield kind, self.crossing(kind, barrel, barrels)

    def _passes(self, crossing: Crossing, flow_m3s: float) -> bool:
        culvert = crossing.culvert
        allowed_m = self.allowed_m(culvert.barrel.rise_m) or 0
        if (
            flow_m3s
            and culvert.inlet_invert_m + culvert.inlet_control_m(flow_m3s / culvert.barrels)
            > allowed_m
        ):
            return False  # without the cost of a profile
        return culvert.headwater(flow_m3s, self.tailwater(flow_m3s)).elev_m <= allowed_m


def level_road(row: Row) -> Road | None:
    if "crest_length_m" not in row:
        return None
    return road_of(row, np.array(need(row, "road_elev_m")), row["crest_length_m"])


def road_of(row: Row, crests_m: Floats, step_m: float) -> Road:
    surface = choice(row, "road_surface", SURFACES, "paved")
    return Road(crests_m, np.full(len(crests_m), step_m), surface, row.get("road_width_m"))
