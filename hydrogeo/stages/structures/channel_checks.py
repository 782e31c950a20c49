"""A channel against the criteria's limits."""

import math

from hydrogeo.criteria.structures import Lining
from hydrogeo.hydraulics.channels import Channel
from hydrogeo.hydraulics.solve import velocity_head_m
from hydrogeo.stages.structures.part import Part
from hydrogeo.stages.structures.scour import name_scour

_NEAR_CRITICAL = 0.1  # of a Froude number of 1
_ROUNDING_M = 0.0005  # a depth to build is typed to the millimeter


def check_channel(part: Part, name: str, channel: Channel, lining: Lining | None) -> float:
    """Returns the depth of the channel: its own, or the one to build."""
    row, found = part.given[name], part.found[name]
    if found["shape"] == "circle" and "manning_n" in row and "lining" not in row:
        lining = None  # it is a pipe
    if lining:
        _check_lining(part, name, channel, lining)
    else:
        need = "Within the limit of its lining"
        part.skip(name, "Channel velocity", need, part.rules.lining_source, "It has no lining")
    depth_m = _check_depth(part, name, channel)
    _name_fast_flow(part, name, depth_m)
    return depth_m


def _check_lining(part: Part, name: str, channel: Channel, lining: Lining) -> None:
    row, found, speed = part.given[name], part.found[name], part.words.speed
    found["lining"], velocity_ms = lining.name, found["velocity_ms"]
    if lining.note:
        text = f"The limit for {lining.name} is {lining.note}."
        part.note_shared(name, "table_value", text, text)
    if "lining" not in row and {"manning_n", "depth_m"} & row.keys():
        text = (
            f"It names no lining, and meets the limit of velocity only if lined with {lining.name}."
        )
        part.note(name, "assumed", text, is_minor=True)
    if lining.velocity_ms < math.inf:
        found["limit_ms"] = lining.velocity_ms
        need = f"At most {speed(lining.velocity_ms)} on {lining.name}"
        is_met, actual = velocity_ms <= lining.velocity_ms, f"It flows at {speed(velocity_ms)}"
        part.check(name, "Channel velocity", need, part.rules.lining_source, is_met, actual)
        return
    name_scour(part, name, velocity_ms)
    if lining.is_offered:  # paving
        to_build_m = found["normal_m"] + part.rules.ditch_freeboard_m.value
        full_m = min(row.get("depth_m", to_build_m), channel.deepest_m or math.inf)
        full_ms, least = (
            channel.flow_m3s(full_m) / channel.wet(full_m).area_m2,
            part.rules.paved_min_ms,
        )
        need, actual = (
            f"At least {speed(least.value)} when full",
            f"Full, it flows at {speed(full_ms)}",
        )
        part.check(name, "Paved channel", need, least.source, full_ms >= least.value, actual)


def _check_depth(part: Part, name: str, channel: Channel) -> float:
    row, found, rule = part.given[name], part.found[name], part.rules.ditch_freeboard_m
    size, normal_m = part.words.size, found["normal_m"]
    depth_m: float | None = row.get("depth_m", channel.deepest_m)
    if found["shape"] == "circle":
        actual = f"It flows {normal_m / row['diameter_m']:.0%} full"
        part.check(name, "Capacity", "It has a free surface", "Manning's equation", True, actual)
        return depth_m or normal_m
    found["needed_m"], need = normal_m + rule.value, f"At least {size(rule.value)}"
    if depth_m is None:
        why = f"It has no depth_m. Build it at least {size(found['needed_m'])} deep"
        part.skip(name, "Freeboard", need, rule.source, why)
        return float(found["needed_m"])
    depth_m = min(depth_m, channel.deepest_m or math.inf)  # water leaves by the lower bank
    found |= {"depth_m": depth_m, "freeboard_m": depth_m - normal_m}
    actual = f"The water is {part.words.beside(normal_m - depth_m, 'its top')}"
    is_met = depth_m >= found["needed_m"] - _ROUNDING_M
    part.check(name, "Freeboard", need, rule.source, is_met, actual)
    return depth_m


def _name_fast_flow(part: Part, name: str, depth_m: float) -> None:
    found = part.found[name]
    said = f"Its Froude number is {found['froude']:.2f}"
    if abs(found["froude"] - 1) < _NEAR_CRITICAL:
        text = "so its surface is unsteady."
        part.note_shared(
            name, "near_critical", f"{said}, {text}", f"The flow is near critical, {text}"
        )
    elif found["froude"] > 1:
        energy_m = found["normal_m"] + velocity_head_m(found["velocity_ms"])
        clause = "HEC-22, section 6.2.4"
        text = (
            f"{said}, so the flow is supercritical. Its energy depth is {part.words.size(energy_m)}"
        )
        if energy_m <= depth_m:
            part.note(name, "supercritical", f"{text}, which is within its banks.", is_minor=True)
            return
        need = "Waves, bends and a hydraulic jump stay within its banks"
        part.skip(name, "Supercritical flow", need, clause, text)
        remedy = f"A bend or a jump can throw water out: deepen or flatten it ({clause})."
        summary = f"The flow is supercritical. {remedy}"
        part.note_shared(name, "supercritical", f"{text}, above its banks. {remedy}", summary)
