"""Cuts through road fills. All geometry here is on the grid's plane, in metres."""

from dataclasses import dataclass

import numpy as np
import shapely

from hydrogeo.terrain.grid import Dem, Grid
from hydrogeo.terrain.kernels import Cells, Floats
from hydrogeo.terrain.routing import Cut, Flow

_SIDEWAYS_M = 5.0  # how far along the road the toe is sought, beyond a right-angled fan


@dataclass(frozen=True, eq=False)
class Culvert:
    cut: Cut
    under_road: Cells  # the part of the cut where the flow is measured
    centre: Floats
    length_m: float
    depth_m: float

    def outlet(self, flow: Flow) -> int:
        return int(self.under_road[flow.counts.ravel()[self.under_road].argmax()])

    def offsets_m(self, grid: Grid, cells: Cells) -> tuple[Floats, Floats]:
        """How far some cells are downstream of the centre, and how far to the side."""
        inlet, outfall = grid.plane(self.cut.cells[[0, -1]])
        axis = (outfall - inlet) / max(float(np.hypot(*(outfall - inlet))), 1e-9)
        offset = grid.plane(cells) - self.centre
        return offset @ axis, np.abs(offset @ [axis[1], -axis[0]])

    def bypass(self, flow: Flow, reach_m: float) -> int | None:
        """A cell close by where far more water crosses the road, outside any culvert."""
        grid, counts, own = flow.dem.grid, flow.counts.ravel(), self.outlet(flow)
        cells = grid.cells_near(self.centre, reach_m)
        along, _ = self.offsets_m(grid, cells)
        cells = cells[(np.abs(along) <= grid.cell_m / 2) & (counts[cells] >= 2 * counts[own])]
        if not len(cells):
            return None
        largest = int(cells[counts[cells].argmax()])
        most = int(2 * reach_m / grid.cell_m) + 2
        is_free = flow.edits.culvert_cells.isdisjoint(flow.path(largest, most=most).tolist())
        return largest if is_free else None


def culvert_across(
    dem: Dem, road: shapely.LineString, station_m: float, reach_m: float
) -> Culvert | None:
    """Join the lowest ground on the road's higher side to the nearest lower ground opposite."""
    centre, normal = place_on(road, np.array(station_m), dem.grid.cell_m)
    lows = _toes(dem, [centre, centre], [normal, -normal], reach_m)
    if lows is None:
        return None
    ends = dem.grid.plane(np.array(lows))
    return _culvert(dem, ends, road)


def culvert_along(dem: Dem, line: shapely.LineString, reach_m: float) -> Culvert | None:
    """Cut along a drawn culvert, and on from its ends to the toes of the fill."""
    xy = shapely.get_coordinates(line)
    chord = xy[-1] - xy[0]
    if not chord.any():
        return None
    heading = chord / np.hypot(*chord)
    lows = _toes(dem, [xy[0], xy[-1]], [-heading, heading], reach_m, own_cell=True)
    if lows is None:
        return None
    first, last = dem.grid.plane(np.array(lows))
    return _culvert(dem, np.vstack([first, xy, last]), line.interpolate(0.5, normalized=True))


def crests_beside(dem: Dem, road: shapely.LineString, culvert: Culvert, reach_m: float) -> Floats:
    """The level at which a culvert's pool spills over each cell's length of road, within reach.

    That is the road's own, or that of higher ground between there and the pool.
    """
    grid, heights, step_m = dem.grid, dem.z.ravel(), float(dem.grid.size_m.min())
    middle_m, found = road.project(shapely.Point(culvert.centre)), []
    steps = np.arange(0, max(reach_m, 2 * step_m), step_m)
    upstream = grid.plane(culvert.cut.cells[:1])[0] - culvert.centre
    for stations in (middle_m + steps, middle_m - steps[1:]):
        if not len(stations := stations[(stations >= 0) & (stations <= road.length)]):
            continue
        here, normals = place_on(road, stations, grid.cell_m)
        normals *= np.sign(normals[0] @ upstream) or 1
        ground = heights[grid.cells_at(here[:, None] + steps[1:, None] * normals[:, None])]
        ditch = np.fmax.accumulate(np.fmin.reduce(ground, axis=1))
        found.append(np.maximum(heights[grid.cells_at(here)], ditch))
    crests = np.concatenate(found).astype(float)
    return np.asarray(crests[~np.isnan(crests)])


def place_on(road: shapely.LineString, stations_m: Floats, span_m: float) -> tuple[Floats, Floats]:
    """The points at some stations, and the unit vector across the road at each."""
    here, behind, ahead = (
        shapely.get_coordinates(
            shapely.line_interpolate_point(road, np.clip(stations_m + shift, 0, road.length))
        ).reshape(*stations_m.shape, 2)
        for shift in (0, -span_m, span_m)
    )
    normal = (ahead - behind)[..., ::-1] * [-1, 1]
    return here, normal / np.maximum(np.linalg.norm(normal, axis=-1, keepdims=True), 1e-9)


def _toes(
    dem: Dem, origins: list[Floats], headings: list[Floats], reach_m: float, own_cell: bool = False
) -> list[int] | None:
    """The cells at the two ends of a cut, in the order of `origins`."""
    grid, heights = dem.grid, dem.z.ravel()
    reach_m = max(reach_m, 3 * grid.cell_m)
    fans = []
    for origin, heading in zip(origins, headings, strict=True):
        cells = grid.cells_near(origin, reach_m)
        offset = grid.plane(cells) - origin
        out, aside = offset @ heading, np.abs(offset @ [heading[1], -heading[0]])
        away = np.hypot(out, aside)
        inside = (out > grid.size_m.min() / 2) & (aside <= out + max(_SIDEWAYS_M, grid.cell_m))
        inside = (inside & (away <= reach_m)) | (own_cell & (cells == grid.cells_at(origin)))
        inside &= ~np.isnan(heights[cells])
        if not inside.any():
            return None
        fans.append(cells[inside][np.argsort(away[inside], kind="stable")])
    toes = [int(fan[heights[fan].argmin()]) for fan in fans]
    upper = int(heights[toes[1]] > heights[toes[0]])
    lower_ground = fans[1 - upper][heights[fans[1 - upper]] < heights[toes[upper]]]
    if len(lower_ground):
        toes[1 - upper] = int(lower_ground[0])
    return toes


def _culvert(dem: Dem, xy: Floats, measured_at: shapely.Geometry) -> Culvert | None:
    grid = dem.grid
    cells = grid.cells_along(xy)
    cells = cells[np.sort(np.unique(cells, return_index=True)[1])]
    z = dem.z.ravel()[cells]
    if np.isnan(z).any():
        return None
    if z[0] < z[-1]:
        cells, z = cells[::-1], z[::-1]
    bed = np.linspace(z[0], z[-1], len(cells), dtype=np.float32)
    away = shapely.distance(shapely.points(grid.plane(cells)), measured_at)
    return Culvert(
        Cut(cells, bed),
        cells[away <= away.min() + grid.cell_m * 0.75],
        shapely.get_coordinates(shapely.shortest_line(shapely.LineString(xy), measured_at))[0],
        float(shapely.LineString(xy).length),
        float((z - bed).max()),
    )
