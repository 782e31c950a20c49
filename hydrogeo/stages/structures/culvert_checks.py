"""A culvert against the criteria's limits."""

from functools import partial
from itertools import takewhile

from hydrogeo.errors import InputError
from hydrogeo.hydraulics.crossings import Crossing
from hydrogeo.stages.structures.culvert_site import Site
from hydrogeo.stages.structures.part import Row

_TESTED_RATIO = 3  # HDS-5's equations were fitted to headwaters up to this many rises
_DROWNED = 0.9  # of the head on a road (Maryland, I-5-C)


def check_culvert(name: str, site: Site, kind: Row, crossing: Crossing) -> None:
    part, row, found = site.part, site.row, site.part.found[name]
    rules, size, check = part.rules, part.words.size, partial(part.check, name)
    level_m, rise_m = found["headwater_elev_m"], found["rise_m"]
    for key, what, clause in (
        ("road_elev_m", "the road", rules.headwater_source),
        ("allowed_m", "its limit", "the engineer's"),
    ):
        if key in row:
            actual = f"The headwater is {size(level_m - row[key])} above {what}"
            check("Headwater", f"Not above {what}", clause, level_m <= row[key] + 1e-9, actual)
    if limit := site.most_ratio:
        actual = f"Its HW / D is {found['hw_ratio']:.2f}"
        check(
            "Headwater",
            f"At most {limit[0]:g} times the rise",
            limit[1],
            found["hw_ratio"] <= limit[0] + 1e-9,
            actual,
        )
    least_m = site.least_rise_m
    check(
        "Culvert size",
        f"At least {size(least_m)}",
        rules.culvert_min_m.source,
        rise_m >= 0.98 * least_m,
        f"Its rise is {size(rise_m)}",
    )
    if (cover_m := found["cover_m"]) is not None:
        _check_fill(name, site, kind, cover_m)
    if site.icing > 1:
        _check_icing(name, site, crossing)
    _remark(name, site, kind, crossing)


def _check_fill(name: str, site: Site, kind: Row, cover_m: float) -> None:
    part, rule, found = site.part, site.part.rules.cover_min_m, site.part.found[name]
    actual = f"Its cover is {part.words.size(cover_m)}"
    part.check(
        name,
        "Cover",
        f"At least {part.words.size(rule.value)}",
        rule.source,
        cover_m >= rule.value,
        actual,
    )
    if limits := site.strengths(kind, found["rise_m"]):
        found["strength"] = next(
            (strength for most_m, strength in limits if cover_m <= most_m), None
        )
        part.check(
            name,
            "Fill",
            "Within the limit for its size",
            part.rules.fill_source,
            bool(found["strength"]),
            actual,
        )
    else:
        part.note(
            name, "fill_unchecked", f"{actual}. The tables have no fill limit for this barrel."
        )


def _check_icing(name: str, site: Site, crossing: Crossing) -> None:
    part, culvert, rule = site.part, crossing.culvert, site.part.rules.icing_factor
    clause = rule.source if rule and not part.work.study.icing_factor else "the engineer's"
    area_m2, is_met = culvert.barrel.full_m2 * culvert.barrels, True
    if site.is_sized:
        try:
            needed = site.designed(part.found[name]["q_m3s"], with_icing=False)[1].culvert
            is_met = area_m2 >= site.icing * needed.barrel.full_m2 * needed.barrels - 1e-9
        except InputError:
            is_met = False
    need = f"An opening {site.icing:g} times what the flow needs"
    part.check(name, "Icing", need, clause, is_met, "It has too little room for ice")


def _remark(name: str, site: Site, kind: Row, crossing: Crossing) -> None:
    part, found, road_m = site.part, site.part.found[name], site.row.get("road_elev_m")
    if note := site.entrance(kind)[1]:
        part.note(name, "table_value", f"Its inlet is {note}.")
    if found["hw_ratio"] > _TESTED_RATIO and found["control"] == "inlet":
        text = (
            f"is over {_TESTED_RATIO} times its rise, beyond HDS-5's tests. HY-8 gives more there."
        )
        part.note(name, "formula_range", f"The headwater {text}")
    if found["slope_pct"] < 0:
        part.note(name, "adverse", "Its outlet is higher than its inlet.")
    own = takewhile(lambda one: one["name"] == name, reversed(part.details["culvert_flows"]))
    if road_m is None or max(one["headwater_elev_m"] for one in (found, *own)) <= road_m:
        return
    if crossing.road is None:
        text = "is too high, as no flow over the road was counted. Give crest_length_m."
        part.note(name, "formula_range", f"A headwater above the road {text}")
    elif found["tailwater_elev_m"] - road_m > _DROWNED * (found["headwater_elev_m"] - road_m) > 0:
        part.note(
            name, "formula_range", "The road is over 90% submerged, so its flow is uncertain."
        )
