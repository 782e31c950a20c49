"""One program's turn, in a process of its own: python contenders.py NAME FOLDER

A routing contender reads the DEM, and returns the work to time: from heights in memory to flow
directions and accumulation, with every hollow drained.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Work = Callable[[], object]
REPEATS = 3


def hydrogeo(dem: Path) -> Work:
    from hydrogeo.formats.dem import read_dem
    from hydrogeo.terrain.routing import Edits, route

    heights = read_dem(dem).dem
    return lambda: route(heights, Edits())


def whitebox(dem: Path) -> Work:
    import whitebox_workflows

    tools = whitebox_workflows.WbEnvironment()
    raster = tools.read_raster(str(dem))
    return lambda: _whitebox_routing(tools, raster)


def _whitebox_routing(tools: Any, raster: Any) -> tuple[Any, Any]:
    # The quickest of its ways to drain every hollow.
    filled = tools.hydrology.depressions_storage.fill_depressions(
        dem=raster, flat_resolution="natural"
    )
    pointer = tools.hydrology.flow_routing.d8_pointer(dem=filled)
    counts = tools.hydrology.flow_routing.d8_flow_accum(
        input=pointer, out_type="cells", input_is_pointer=True
    )
    return pointer, counts


def topotoolbox(dem: Path) -> Work:
    import topotoolbox

    grid = topotoolbox.read_tif(str(dem))
    return lambda: topotoolbox.FlowObject(grid).flow_accumulation()


def pyflwdir(dem: Path) -> Work:
    import pyflwdir
    import rasterio

    with rasterio.open(dem) as file:
        z, transform = file.read(1), file.transform
    return lambda: pyflwdir.from_dem(z, transform=transform).upstream_area()


def whitebox_watersheds(folder: Path) -> None:
    """Whitebox's whole job: read, route, snap, and write incremental basins as a raster."""
    import whitebox_workflows

    tools = whitebox_workflows.WbEnvironment()
    pointer, counts = _whitebox_routing(tools, tools.read_raster(str(folder / "dem.tif")))
    basins = tools.hydrology.watersheds_basins
    streams = tools.streams.network_extraction.extract_streams(
        flow_accumulation=counts, threshold=100
    )
    snapped = basins.jenson_snap_pour_points(
        pour_pts=str(folder / "outlets.shp"), streams=streams, snap_dist=50
    )
    tools.write_raster(
        basins.watershed(d8_pntr=pointer, pour_pts=snapped), str(folder / "watersheds.tif")
    )


ROUTERS = {router.__name__: router for router in (hydrogeo, whitebox, topotoolbox, pyflwdir)}

if __name__ == "__main__":
    name, folder = sys.argv[1], Path(sys.argv[2])
    if name not in ROUTERS:
        whitebox_watersheds(folder)
        sys.exit()
    work, times = ROUTERS[name](folder / "dem.tif"), []
    for _ in range(REPEATS):  # the best of these leaves out any compilation
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    print(min(times))
