"""Which culverts are cut, and what the engineer should know of those that they did not list."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from hydrogeo.findings import Findings
from hydrogeo.stages.earthworks import Roads, read_channels, read_sinkholes
from hydrogeo.stages.sites import Site
from hydrogeo.stages.work import progress
from hydrogeo.study import Study
from hydrogeo.terrain.burn import through_culverts
from hydrogeo.terrain.crossings import dammed_valleys
from hydrogeo.terrain.culverts import Culvert
from hydrogeo.terrain.grid import Dem
from hydrogeo.terrain.kernels import Cells
from hydrogeo.terrain.routing import Edits, Flow, drainage_of, route
from hydrogeo.terrain.tiles.tiling import NOTHING
from hydrogeo.units import M2_PER_KM2, Wording

_TWIN_M = 10.0


@dataclass(frozen=True, eq=False)
class Found:
    """A culvert that the terrain asks for, and where its water would go without it."""

    culvert: Culvert
    spill: Cells


def drain(
    dem: Dem, sites: Sequence[Site], roads: Roads, study: Study, findings: Findings
) -> tuple[Flow, list[Found], list[Cells]]:
    """Route the DEM with all its edits. Also gives the culverts found, and the sinkholes."""
    sinkholes = read_sinkholes(study, dem, findings)
    sinks = np.unique(np.concatenate([np.empty(0, np.int64), *sinkholes]))
    edits = Edits(channels=read_channels(study, dem, findings), sinks=sinks)
    edits, found = _cut_culverts(dem, edits, sites, roads, study)
    progress(f"Routing {dem.z.size:,} cells ({study.conditioning})")
    return route(dem, edits, study.conditioning), found, sinkholes


def _cut_culverts(
    dem: Dem, edits: Edits, sites: Sequence[Site], roads: Roads, study: Study
) -> tuple[Edits, list[Found]]:
    """The edits with the user's culverts, and one for each other valley that a road dams."""
    listed = _join_twins(sites)
    channels = through_culverts(dem, edits.channels, listed, study.fill_width_m)
    edits = replace(edits, channels=channels).with_culverts([one.cut for one in listed])
    if not roads.lines or (sites and not study.assume_culverts):
        return edits, []
    progress("Finding valleys that roads dam")
    uncut, least_cells = drainage_of(dem, edits), dem.grid.count_for(study.crossing_area_ha)
    found = [
        Found(culvert, uncut.path(culvert.cut.cells[0]))
        for culvert in dammed_valleys(uncut, roads.lines, listed, least_cells, study.fill_width_m)
    ]
    return edits.with_culverts([one.culvert.cut for one in found]), found


def warn_of_assumed(
    found: Sequence[Found],
    sites: Sequence[Site],
    flow: Flow,
    roads: Roads,
    study: Study,
    findings: Findings,
) -> None:
    """Tell each outlet that gains or loses a valley by a culvert that was not listed."""
    grid, words = flow.dem.grid, Wording(study.units)
    placed = [site for site in sites if site.cell is not None]
    own = [site.culvert.under_road if site.culvert else [site.cell] for site in placed]
    cells, owners = np.concatenate([NOTHING, *own]), np.repeat(range(len(own)), [*map(len, own)])
    for one in found:
        cell = one.culvert.outlet(flow)
        place = roads.place_name(shapely.Point(one.culvert.centre), grid, words)
        area = words.area(
            flow.counts.ravel()[cell] * grid.cell_m2[cell // grid.shape[1]] / M2_PER_KM2
        )
        now, otherwise = (
            set(owners[np.isin(cells, way)].tolist()) for way in (flow.path(cell), one.spill)
        )
        for i in sorted(now ^ otherwise):
            findings.add(
                placed[i].name,
                "culvert_assumed",
                f"A culvert was assumed at {place}, where the road dams {area}. Without one, "
                f"that water would {'not reach' if i in now else 'spill to'} this outlet. Add it "
                "to the outlets, or use --no-assume-culverts.",
            )


def _join_twins(sites: Sequence[Site]) -> list[Culvert]:
    """Barrels side by side are one crossing. Cut apart, the lower would take all the water."""
    distinct: list[Culvert] = []
    centres = np.empty((len(sites), 2))
    for site in sites:
        if site.culvert is None:
            continue
        away_m = np.hypot(*(centres[: len(distinct)] - site.culvert.centre).T)
        near = np.flatnonzero(away_m <= _TWIN_M)
        if len(near):
            site.culvert = distinct[near[0]]
        else:
            centres[len(distinct)] = site.culvert.centre
            distinct.append(site.culvert)
    return distinct
