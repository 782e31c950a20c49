"""Ditches and channels: depth, velocity, lining and freeboard."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from hydrogeo.criteria.loading import Criteria
from hydrogeo.criteria.structures import Lining, linings_of
from hydrogeo.errors import InputError
from hydrogeo.formats.columns import key_of
from hydrogeo.formats.records import ANY, AT_LEAST_ZERO, ROUGHNESS, SIZE, read_records
from hydrogeo.hydraulics.channels import Channel, circle, surveyed, trapezoid
from hydrogeo.hydraulics.solve import GRAVITY
from hydrogeo.stages.structures.part import Part, Peaks, Row, choice, need
from hydrogeo.stages.work import Work

_NUMBERS = {
    **dict.fromkeys(("width_m", "side_slope", "right_slope"), AT_LEAST_ZERO),
    **dict.fromkeys(("diameter_m", "depth_m", "q_m3s", "design_yr"), SIZE),
    **{"slope_pct": (-100.0, 100.0), "manning_n": ROUGHNESS},
}
_SHAPES = ("trapezoid", "triangle", "rectangle", "circle", "surveyed")
_RATING_ROWS = 20
_NEAR_CRITICAL = 0.1  # of a Froude number of 1


class Channels:
    def __init__(self, work: Work, criteria: Criteria) -> None:
        self.part = Part(work, criteria, "channels", _NUMBERS, ("shape", "lining", "outlet"))
        self._linings, self._points = linings_of(criteria.tables), defaultdict[str, list[Row]](list)
        self._chosen: dict[str, Channel] = {}
        if work.study.sections:
            numbers = {"station_m": ANY, "elevation_m": ANY, "manning_n": ROUGHNESS}
            records = read_records(work.study.sections, numbers)
            self.part.findings.add_all(("column_unread", text) for text in records.doubts)
            for point in records.rows:
                self._points[point.get("name", "")].append(point)

    def compute(self, peaks: Peaks, tailwaters: set[str]) -> None:
        """A channel that is only a culvert's tailwater needs no flow of its own."""
        for name, row in self.part.given.items():
            if name not in tailwaters or {"q_m3s", "outlet"} & row.keys():
                with self.part.trying(name):
                    self._size(name, peaks.design(self.part, name)[0])

    def section(self, name: str) -> Channel:
        if name not in self.part.given:
            raise InputError(f"There is no channel called {name}. Give it in --channels.")
        if name in self._chosen:
            return self._chosen[name]
        try:
            if (
                not {"lining", "manning_n"} & self.part.given[name].keys()
                and name not in self._points
            ):
                raise InputError("It needs manning_n or a lining.")
            return next(self._trials(name))[0]
        except InputError as error:
            raise InputError(f"Channel {name}: {error}") from None

    def _trials(self, name: str) -> Iterator[tuple[Channel, Lining | None, float | None]]:
        """With its own lining or n; or else with each that is offered, the lightest first."""
        row, points = self.part.given[name], self._points.get(name, [])
        linings: list[Lining | None] = [one for one in self._linings if one.is_offered]
        if "lining" in row:
            names = {key_of(one.name): one for one in self._linings}
            linings = [names[choice(row, "lining", list(names))]]
        elif points and "manning_n" in points[0]:
            linings = [None]
        for lining in linings:
            manning_n = row.get("manning_n", lining and lining.manning_n)
            yield self._channel(name, manning_n), lining, manning_n

    def _channel(self, name: str, manning_n: float | None) -> Channel:
        row, points = self.part.given[name], self._points.get(name, [])
        guess = "surveyed" if points else "circle" if "diameter_m" in row else "trapezoid"
        shape = self.part.found[name]["shape"] = choice(row, "shape", _SHAPES, guess)
        if (slope := need(row, "slope_pct")[0] / 100) <= 0:
            raise InputError("Its slope is level or adverse, so it has no normal depth.")
        if shape == "surveyed":
            if not points:
                raise InputError("It has no points in --sections.")
            stations, heights = np.array(
                [need(one, "station_m", "elevation_m") for one in points]
            ).T
            roughness = [manning_n := one.get("manning_n", manning_n) for one in points]
            if roughness[0] is None:
                raise InputError("It needs manning_n.")
            return surveyed(stations, heights, np.array(roughness), slope)
        if manning_n is None:
            raise InputError("It needs manning_n, as its lining has none in the table.")
        if shape == "circle":
            return circle(need(row, "diameter_m")[0], slope, manning_n)
        width_m = 0 if shape == "triangle" else need(row, "width_m")[0]
        side = 0 if shape == "rectangle" else need(row, "side_slope")[0]
        sides = (side, 0 if shape == "rectangle" else row.get("right_slope", side))
        if not width_m + sum(sides):
            raise InputError("It needs a width or a side slope above zero.")
        return trapezoid(width_m, sides, slope, manning_n)

    def _size(self, name: str, design: Row) -> None:
        part, flow_m3s, row = self.part, design["q_m3s"], self.part.given[name]
        if not flow_m3s:
            raise InputError("Its design flow is zero.")
        for channel, lining, manning_n in self._trials(name):  # noqa: B007
            normal_m = channel.normal_depth_m(flow_m3s)
            wet = channel.wet(normal_m)
            if lining is None or flow_m3s / wet.area_m2 <= lining.velocity_ms:
                break
        self._chosen[name], found, velocity_ms = channel, part.found[name], flow_m3s / wet.area_m2
        found |= design | {"manning_n": manning_n, "normal_m": normal_m, "velocity_ms": velocity_ms}
        found |= {"critical_m": channel.critical_depth_m(flow_m3s), "wet_m2": wet.area_m2}
        found |= {"perimeter_m": wet.perimeter_m, "top_width_m": wet.width_m}
        found["froude"] = velocity_ms / math.sqrt(GRAVITY * wet.area_m2 / wet.width_m)
        if abs(found["froude"] - 1) < _NEAR_CRITICAL:
            part.note(
                name,
                "near_critical",
                f"Its Froude number is {found['froude']:.2f}, so its surface is unsteady.",
            )
        if lining and found["shape"] != "circle":
            self._check_lining(name, channel, lining)
        depth_m: Any = row.get("depth_m", channel.deepest_m)
        if found["shape"] != "circle":
            depth_m = self._check_freeboard(name, depth_m)
        depths = np.linspace(
            0, min(max(depth_m, normal_m), channel.deepest_m or math.inf), _RATING_ROWS + 1
        )[1:]
        rating = [{"depth_m": one, "q_m3s": channel.flow_m3s(one)} for one in depths]
        part.add(
            "channel_ratings",
            name,
            [
                one | {"velocity_ms": one["q_m3s"] / channel.wet(one["depth_m"]).area_m2}
                for one in rating
            ],
        )
        points = zip(*channel.outline(depths[-1]), strict=True)
        part.add("channel_sections", name, [{"station_m": x, "height_m": z} for x, z in points])

    def _check_lining(self, name: str, channel: Channel, lining: Lining) -> None:
        part, words, found = self.part, self.part.words, self.part.found[name]
        found["lining"], velocity_ms, least = (
            lining.name,
            found["velocity_ms"],
            part.rules.paved_min_ms,
        )
        if lining.note:
            part.note(name, "table_value", f"The limit for {lining.name} is {lining.note}.")
        if lining.velocity_ms < math.inf:
            found["limit_ms"], limit = (
                lining.velocity_ms,
                f"At most {words.speed(lining.velocity_ms)} on {lining.name}",
            )
            part.check(
                name,
                "Channel velocity",
                limit,
                part.rules.lining_source,
                velocity_ms <= lining.velocity_ms,
                f"It flows at {words.speed(velocity_ms)}",
            )
        elif lining.is_offered:  # paving
            full_m = min(
                part.given[name].get("depth_m") or found["normal_m"], channel.deepest_m or math.inf
            )
            full_ms = channel.flow_m3s(full_m) / channel.wet(full_m).area_m2
            part.check(
                name,
                "Paved channel",
                f"At least {words.speed(least.value)} when full",
                least.source,
                full_ms >= least.value,
                f"Full, it flows at {words.speed(full_ms)}",
            )

    def _check_freeboard(self, name: str, depth_m: float | None) -> float:
        part, rule, found = self.part, self.part.rules.ditch_freeboard_m, self.part.found[name]
        found["needed_m"] = found["normal_m"] + rule.value
        if depth_m is None:
            return float(found["needed_m"])
        found |= {"depth_m": depth_m, "freeboard_m": (free_m := depth_m - found["normal_m"])}
        side = "below" if free_m >= 0 else "above"
        actual = f"The water is {part.words.size(abs(free_m))} {side} its top"
        part.check(
            name,
            "Freeboard",
            f"At least {part.words.size(rule.value)}",
            rule.source,
            free_m >= rule.value,
            actual,
        )
        return depth_m
