"""The basins of many outlets at once. Each cell is visited once, for the first outlet below it."""

from dataclasses import dataclass

import numpy as np

from hydrogeo import limits
from hydrogeo.terrain.d8 import NODATA, ROW_STEP, offsets_for
from hydrogeo.terrain.kernels import Cells, Codes, Floats, Heights, Labels, in_threads, kernel
from hydrogeo.terrain.routing import Flow
from hydrogeo.terrain.slope import slope_sums

# Distances are whole micrometres, so that equal paths tie exactly however a basin is divided.
UM_PER_M = 1_000_000


@dataclass(frozen=True, eq=False)
class Basins:
    """Arrays with one entry for each outlet. All but `own_` ones describe its whole basin."""

    outlets: Cells
    labels: Labels  # the grid: 1 + the first outlet that each cell drains to, or 0
    drains_to: Cells  # the next outlet downstream, or -1
    order: Cells  # outlets, each after all that drain to it
    own_m2: Floats
    area_m2: Floats
    slope_pct: Floats
    heads: Cells  # where the longest flow path starts
    own_heads: Cells  # the same, within the incremental basin
    edge_cells: Floats  # cells beside nodata, the outlet apart
    pond_m: Floats  # the deepest that water would stand before it flowed on

    def whole(self, own: Floats) -> Floats:
        """Add up a quantity of the incremental basins."""
        return _add_downstream(own, self.order, self.drains_to)

    def area_among(self, cells: Cells, cell_m2: Floats) -> Floats:
        """How much of some cells' area lies in each whole basin."""
        own = np.bincount(self.labels.ravel()[cells], cell_m2, len(self.outlets) + 1)
        return self.whole(own[1:].astype(float))


def trace_basins(flow: Flow, outlets: Cells) -> Basins:
    """The basins above distinct cells."""
    dem, count = flow.dem, len(outlets)
    labels = np.zeros(dem.z.shape, np.uint16 if count < 0xFFFF else np.int32)
    labels.ravel()[outlets] = np.arange(1, count + 1)
    sizes = flow.counts.ravel()[outlets].astype(np.int64)
    with flow.edits.applied(dem.z):
        climb = Climb(flow.directions, dem.z, dem.grid.steps_m, dem.grid.cell_m2, labels, count)
        in_threads(lambda i: climb.run(outlets[i], sizes[i]), np.argsort(-sizes))

    order = np.argsort(sizes, kind="stable")
    drains_to, below_um = climb.links[:, 0], climb.links[:, 1]
    reach_um, heads = climb.farthest[:, 0], climb.farthest[:, 1]
    depths = np.ones(count, np.int64)
    for i in order[::-1]:
        depths[i] += depths[drains_to[i]] * (drains_to[i] >= 0)
    limits.NESTED_BASINS.check(int(depths.max()), "The study")
    own_heads = heads.copy()
    own_m2, own_edge, pond_m, lowest_m, water_m = climb.measures.T
    for i in order:
        if (below := drains_to[i]) >= 0:
            if (reach_um[i] + below_um[i], -heads[i]) > (reach_um[below], -heads[below]):
                reach_um[below], heads[below] = reach_um[i] + below_um[i], heads[i]
            pond_m[below] = max(pond_m[below], pond_m[i], water_m[i] - lowest_m[i])
            lowest_m[below] = min(lowest_m[below], lowest_m[i])
    area_m2 = _add_downstream(own_m2, order, drains_to)
    slope_pct = _add_downstream(slope_sums(dem, labels, count), order, drains_to) / area_m2
    on_edge = (flow.directions.ravel()[outlets[:, None] + flow.offsets] == NODATA).any(axis=1)
    edge_cells = _add_downstream(own_edge, order, drains_to) - on_edge
    return Basins(
        outlets,
        labels,
        drains_to,
        order,
        own_m2,
        area_m2,
        slope_pct,
        heads,
        own_heads,
        edge_cells,
        pond_m,
    )


class Climb:
    """Walks upstream from outlets that are marked in `labels`, each as far as the next."""

    def __init__(
        self,
        directions: Codes,
        z: Heights,
        steps_m: Floats,
        cell_m2: Floats,
        labels: Labels,
        count: int,
    ) -> None:
        steps_um = np.rint(steps_m * UM_PER_M).astype(np.int64)
        offsets = offsets_for(z.shape[1])
        self._grids = (directions.ravel(), z.ravel(), labels.ravel(), offsets, steps_um, cell_m2)
        self.links = np.full((count, 2), -1, np.int64)  # the next outlet down, and how far it is
        self.farthest = np.zeros((count, 2), np.int64)  # the longest distance, and from which cell
        # area, cells on the edge, deepest pond, lowest ground, and water level at the outlet
        self.measures = np.zeros((count, 5))

    def run(self, outlet: int, size: int) -> None:
        _climb(*self._grids, int(outlet), int(size), self.links, self.farthest, self.measures)


def _add_downstream(own: Floats, order: Cells, drains_to: Cells) -> Floats:
    total = own.copy()
    for i in order:
        if drains_to[i] >= 0:
            total[drains_to[i]] += total[i]
    return total


@kernel
def _climb(
    directions: Codes,
    z: Heights,
    labels: Labels,
    offsets: Cells,
    steps_um: Cells,
    cell_m2: Floats,
    outlet: int,
    size: int,
    links: Cells,
    farthest: Cells,
    measures: Floats,
) -> None:
    # The stack could hold the whole basin, but only the pages that it touches take memory.
    places, levels = np.empty((size, 3), np.int64), np.empty(size, np.float32)
    places[0, 0], places[0, 1], places[0, 2] = outlet, outlet // offsets[2], 0
    levels[0], height = z[outlet], 1
    label = labels[outlet]
    area, edge_cells, pond, lowest, reach, head = 0.0, 0, 0.0, z[outlet], 0, outlet
    while height:
        height -= 1
        cell, row, distance = places[height, 0], places[height, 1], places[height, 2]
        level = max(levels[height], z[cell])
        area += cell_m2[row]
        pond, lowest = max(pond, level - z[cell]), min(lowest, z[cell])
        if distance > reach or (distance == reach and cell < head):
            reach, head = distance, cell
        on_edge = False
        for k in range(8):
            other = cell + offsets[k]
            code = directions[np.uint64(other)]
            on_edge |= code == NODATA
            if code != k ^ 4:
                continue
            other_row = row + ROW_STEP[k]
            further = distance + steps_um[other_row, k]
            if labels[other]:
                above = labels[other] - 1
                links[above, 0], links[above, 1], measures[above, 4] = label - 1, further, level
            else:
                labels[other] = label
                places[height, 0], places[height, 1], places[height, 2] = other, other_row, further
                levels[height] = level
                height += 1
        edge_cells += on_edge
    i = label - 1
    farthest[i, 0], farthest[i, 1] = reach, head
    measures[i, 0], measures[i, 1], measures[i, 2], measures[i, 3] = area, edge_cells, pond, lowest
