"""Detention: first estimates of storage, a pond's routing, and the search for its outlet."""

import math
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydrogeo.hydraulics.outlet_works import Opening, Orifice, Weir
from hydrogeo.hydraulics.sections import Floats
from hydrogeo.runoff.hydrograph import Hydrograph
from hydrogeo.runoff.routing import Storage

# TR-55, table F-2: storage over runoff as a cubic in outflow over inflow, by storm type
_FLATTER, _PEAKED = (0.660, -1.76, 1.96, -0.730), (0.682, -1.43, 1.64, -0.804)
TR55_RANGE = (0.1, 0.8)  # of outflow over inflow, in its figure 6-1
_TRIANGLE_STEPS = 20
_LEVELS = 160
_TRICKLES = np.geomspace(0.001, 0.02, 10)  # of a pond's depth
_DRAINED = 0.05  # of its greatest storage. An outlet never quite empties a pool
_Storm = tuple[Hydrograph, float]  # an inflow, and its release


def tr55_coefficients(storm: str) -> tuple[float, ...]:
    return _FLATTER if storm in ("I", "IA") else _PEAKED


def storage_ratio(flow_ratio: float, storm: str = "II") -> float:
    """
    >>> round(storage_ratio(180 / 360), 2)  # TR-55, example 6-1
    0.28
    """
    return sum(term * flow_ratio**power for power, term in enumerate(tr55_coefficients(storm)))


def triangle(peak_m3s: float, tc_min: float) -> Hydrograph:
    """It rises for Tc and falls for as long, and so holds the Rational method's C i A Tc."""
    flows = peak_m3s * (1 - abs(np.linspace(-1, 1, 2 * _TRIANGLE_STEPS + 1)))
    return Hydrograph.starting(0, tc_min / 60 / _TRIANGLE_STEPS, flows)


def storages_from_areas(levels_m: Floats, areas_m2: Floats) -> Floats:
    """By average end areas (Maryland, I-2-A-2)."""
    return np.cumsum([0, *(np.diff(levels_m) * (areas_m2[1:] + areas_m2[:-1]) / 2)])


def least_storage_m3(inflow: Hydrograph, release_m3s: float) -> float:
    """What even an outlet that always passed the whole release would need."""
    held = np.cumsum([0, *(inflow.flows_m3s - release_m3s)]) * inflow.step_h * 3600
    return float((held - np.minimum.accumulate(held)).max())


@dataclass(frozen=True, eq=False)
class Pool:
    """Storage and outflow at rising levels. It starts at the highest that has no outflow."""

    levels_m: Floats
    storages_m3: Floats
    flows_m3s: Floats

    @property
    def router(self) -> Storage:
        return Storage(self.storages_m3, self.flows_m3s)

    def highest(self, inflow: Hydrograph) -> tuple[float, float]:
        """The peak level and outflow, by storage indication. Both are infinite above the table."""
        outflows = self.flows_m3s.tolist()
        stored = 2 * (self.storages_m3 - self.storages_m3[0]) / (inflow.step_h * 3600)
        marks, now, most, out = (stored + self.flows_m3s).tolist(), 0.0, 0.0, 0.0
        for before, after in pairwise([*inflow.flows_m3s.tolist(), 0.0]):
            now += before + after - 2 * out
            if now > marks[-1]:
                return np.inf, np.inf
            j = min(max(bisect_right(marks, now), 1), len(marks) - 1)
            share = (now - marks[j - 1]) / (marks[j] - marks[j - 1])
            out, most = outflows[j - 1] + share * (outflows[j] - outflows[j - 1]), max(most, now)
        return float(np.interp(most, marks, self.levels_m)), float(np.interp(most, marks, outflows))

    def surface_m2(self, level_m: float) -> float:
        areas_m2 = np.diff(self.storages_m3) / np.diff(self.levels_m)
        return float(np.interp(level_m, self.levels_m[1:], areas_m2))

    def drawdown_h(self, inflow: Hydrograph, outflow: Hydrograph) -> float:
        """The time from the highest level until 95% of the water then stored has left."""
        steps = len(inflow.times_h)
        net = inflow.flows_m3s - np.interp(inflow.times_h, outflow.times_h, outflow.flows_m3s)
        held = np.cumsum([0, *(net[1:] + net[:-1]) / 2]) * inflow.step_h * 3600
        peak = int(held.argmax())
        left_m3 = _DRAINED * held[peak]
        if held[-1] <= left_m3:
            last = int(np.flatnonzero(held > left_m3).max(initial=peak - 1))
            return (last + 1 - peak) * inflow.step_h
        # With no more inflow, the time is the integral of dS / Q.
        stored = np.geomspace(left_m3, held[-1], _LEVELS)
        middles = (stored[1:] + stored[:-1]) / 2
        flows = np.interp(middles, self.storages_m3 - self.storages_m3[0], self.flows_m3s)
        seconds = float((np.diff(stored) / np.maximum(flows, 1e-12)).sum())
        return (steps - 1 - peak) * inflow.step_h + seconds / 3600


def pool_of(levels_m: Floats, storages_m3: Floats, flows_m3s: Floats) -> Pool:
    """Water below the lowest outlet stays between storms, and so stores nothing."""
    start = min(max(int(np.searchsorted(flows_m3s, 0, "right")) - 1, 0), len(levels_m) - 2)
    rising = storages_m3 + 1e-6 * np.arange(len(levels_m))
    return Pool(levels_m[start:], rising[start:], flows_m3s[start:])


@dataclass(frozen=True, eq=False)
class Basin:
    """A pond without its outlet. Storage is linear between its levels."""

    levels_m: Floats
    storages_m3: Floats
    tailwater_m: float = -np.inf

    def with_openings(self, openings: Sequence[Opening], is_walled: bool = False) -> Pool:
        """Walled, it has upright sides far above its top, so that an overflow can be measured."""
        stages, storages = self.levels_m, self.storages_m3
        bottom, top = stages[[0, -1]]
        edges = [one.invert_m for one in openings] + [max(self.tailwater_m, bottom)]
        trickles = min(edges) + (top - bottom) * _TRICKLES  # where the rating curves most
        levels = np.clip(
            [*np.linspace(bottom, top, _LEVELS), *stages, *edges, *trickles], bottom, top
        )
        above = np.linspace(top, top + 3 * (top - bottom), _LEVELS if is_walled else 0)
        levels = np.unique(np.round([*levels, *above], 9))
        flows = sum((one.flows_m3s(levels, self.tailwater_m) for one in openings), 0 * levels)
        flows[levels <= max(min(edges[:-1], default=top), edges[-1]) + 1e-8] = 0
        top_m2 = (storages[-1] - storages[-2]) / (top - stages[-2])
        held = np.interp(levels, stages, storages) + top_m2 * np.maximum(levels - top, 0)
        return pool_of(levels, held, flows)


def find_outlet(
    basin: Basin,
    inflows: Mapping[float, Hydrograph],
    releases_m3s: Mapping[float, float],
    diameters_m: Sequence[float],
    lengths_m: Sequence[float],
    stages_yr: Collection[float] | None = None,
) -> list[Opening] | None:
    """An opening at the bottom, and above each stage's storm a weir for the larger storms.

    The first is an orifice that the first storm fills, or a weir if that needs less storage.
    Every storm keeps to its release. None if one rises above the top with either.

    Args:
        stages_yr: The storms at whose level a weir may start. By default, all.
    """
    bottom_m, storms = float(basin.levels_m[0]), sorted(releases_m3s)
    pairs = [(inflows[years], releases_m3s[years]) for years in storms]
    stages = [i for i, years in enumerate(storms[:-1]) if stages_yr is None or years in stages_yr]
    families: list[list[Opening]] = [
        [Orifice(bottom_m, size) for size in diameters_m],
        [Weir(bottom_m, size) for size in lengths_m],
    ]
    found = [_staged(basin, pairs, stages, trials, lengths_m) for trials in families]
    level_m, openings = min(found, key=lambda one: one[0])
    return openings if level_m < np.inf else None


def _staged(
    basin: Basin,
    storms: Sequence[_Storm],
    stages: Sequence[int],
    trials: list[Opening],
    lengths_m: Sequence[float],
) -> tuple[float, list[Opening]]:
    """The highest level, which is infinite for a failure, and the openings."""
    if not (openings := _largest(basin, [], trials, storms)):
        return np.inf, []
    for i in stages:
        if (level_m := basin.with_openings(openings).highest(storms[i][0])[0]) == np.inf:
            return np.inf, []
        weirs: list[Opening] = [Weir(math.ceil(100 * level_m) / 100, size) for size in lengths_m]
        openings += _largest(basin, openings, weirs, storms[i + 1 :])
    pool = basin.with_openings(openings)
    peaks = [(*pool.highest(inflow), release_m3s) for inflow, release_m3s in storms]
    is_met = all(flow_m3s <= release_m3s for _, flow_m3s, release_m3s in peaks)
    return max(level_m for level_m, _, _ in peaks) if is_met else np.inf, openings


def _largest(
    basin: Basin,
    openings: list[Opening],
    trials: list[Opening],
    storms: Sequence[_Storm],
) -> list[Opening]:
    """The last of the trials, if any, that keeps each inflow within its release."""

    def is_too_large(trial: Opening) -> bool:
        pool = basin.with_openings([*openings, trial], is_walled=True)
        peaks = [(*pool.highest(inflow), release_m3s) for inflow, release_m3s in storms]
        is_unfilled = isinstance(trial, Orifice) and peaks[0][0] < trial.invert_m + trial.diameter_m
        return is_unfilled or any(most < flow < np.inf for _, flow, most in peaks)

    return trials[: bisect_right(trials, False, key=is_too_large)][-1:]
