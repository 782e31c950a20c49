"""Rasters: the DEM, and maps of classes."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
import shapely
from affine import Affine
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from hydrogeo.errors import InputError
from hydrogeo.formats.sources import Source, source_of
from hydrogeo.overlay.layers import Lattice, RasterLayer
from hydrogeo.terrain.grid import Dem, Grid, apply
from hydrogeo.terrain.ground import Ground
from hydrogeo.terrain.kernels import Heights
from hydrogeo.terrain.passes import MAX_CELLS
from hydrogeo.terrain.voids import blank_collar, fill_voids
from hydrogeo.units import M_PER_FT

_STRIP_CELLS = 1 << 20
_CACHE_MB = 16  # each block is read once, so GDAL's default cache would only double the memory
# No land lies outside this range, in metres or in feet. Common nodata values do.
_LOWEST, _HIGHEST = -1500, 30_000
_HIGHEST_LAND_M, _HIGHEST_US_M = 8900, 4450  # just above Everest, and Mount Whitney
_CONTERMINOUS_US = shapely.box(-125, 25, -66, 50)
_Z_UNITS = {"m": "m", "meter": "m", "metre": "m", "meters": "m", "metres": "m"}


@dataclass(frozen=True, eq=False)
class DemFile:
    dem: Dem
    z_unit: str
    remarks: list[tuple[str, str]]  # finding codes and their messages


def read_dem(path: Path, z_unit: str | None = None) -> DemFile:
    source = source_of(path)
    with rasterio.Env(GDAL_CACHEMAX=_CACHE_MB), _opened(source, "an elevation raster") as raster:
        crs = _dem_crs(source, raster)
        remarks, is_assumed = [], False
        if z_unit is None and (z_unit := _stated_z_unit(source, raster, crs)) is None:
            z_unit = _z_unit_of(crs.axis_info[0].unit_name) or "m"
            is_assumed, word = True, "metres" if z_unit == "m" else "feet"
            text = f"does not say the unit of its heights. They were taken as {word}"
            remarks.append(("z_unit_assumed", f"{source} {text}; set --z-unit if they are not."))
        z, impossible = _heights(raster, M_PER_FT if z_unit == "ft" else 1.0)
        transform = raster.transform
    if impossible:
        text = f"{impossible:,} cells hold an impossible height, such as -9999"
        remarks.append(("nodata_assumed", f"{source}: {text}, and were taken as nodata."))
    if not np.fmin.reduce(z, axis=None) < (highest := np.fmax.reduce(z, axis=None)):
        raise source.error(
            "it has no heights, or only one. Check its values and its nodata setting."
        )

    remarks += _doubts_of_unit(source, highest, z_unit, is_assumed, crs, transform)

    a, b, _, d, e, _ = transform[:6]
    x, y = apply(transform, np.array([-1.0, -1.0]))
    if e > 0 and b == d == 0:  # turned north-up, so that ties between neighbours break alike
        z, y, e = np.ascontiguousarray(z[::-1]), y + e * len(z), -e
    grid = _grid(source, Affine(a, b, x, d, e, y), crs, z.shape)
    if collar := blank_collar(z, grid.cell_m):
        text = f"{collar:,} level cells at its edge lie below a cliff, as clipping leaves them"
        remarks.append(("nodata_assumed", f"{source}: {text}, and were taken as nodata."))
    return DemFile(Dem(z, grid, fill_voids(z)), z_unit, remarks)


def _doubts_of_unit(
    source: Source,
    highest_m: float,
    unit: str,
    is_assumed: bool,
    crs: pyproj.CRS,
    transform: Affine,
) -> list[tuple[str, str]]:
    """Feet that are taken for metres can be told only where they make the land too high."""
    if unit == "ft" or highest_m <= _HIGHEST_US_M:
        return []
    place = Ground(crs.to_2d()).degrees(apply(transform, np.zeros((1, 2))))
    in_us = is_assumed and _CONTERMINOUS_US.contains(shapely.Point(np.ravel(place)))
    if highest_m <= _HIGHEST_LAND_M and not in_us:
        return []
    text = f"it rises to {highest_m:,.0f} m, higher than any land {'there' if in_us else 'is'}."
    return [("unit_doubt", f"{source}: {text} Are its heights in feet? See --z-unit.")]


def place_of_dem(path: Path) -> tuple[pyproj.CRS, shapely.Polygon]:
    """Its CRS and its outline, without reading a height."""
    source = source_of(path)
    with _opened(source, "an elevation raster") as raster:
        grid = _grid(source, raster.transform, _dem_crs(source, raster), raster.shape)
    return grid.crs, Lattice(grid.transform, grid.shape).box


def _grid(source: Source, transform: Affine, crs: pyproj.CRS, shape: tuple[int, int]) -> Grid:
    try:
        return Grid(transform, crs.to_2d(), shape)
    except (InputError, pyproj.exceptions.ProjError) as error:
        raise source.error(str(error)) from None


def _dem_crs(source: Source, raster: Any) -> pyproj.CRS:
    crs = _crs(source, raster)
    if raster.count > 2 and raster.dtypes[0] == "uint8":
        raise source.error("this is a colour picture, not heights. Use the DEM it was made from.")
    if (raster.height + 2) * (raster.width + 2) > MAX_CELLS or min(raster.shape) < 3:
        raise source.error(
            f"it has {raster.width:,} by {raster.height:,} cells. A DEM must have at least 3 "
            f"by 3, and at most {MAX_CELLS:,} in all. Clip it to the land that drains to the "
            "outlets."
        )
    return crs


def is_raster(path: Path) -> bool:
    source = source_of(path)
    try:
        with _opened(source, "a raster"):
            return source.layer is None
    except InputError:
        return False


@contextmanager
def open_classes(path: Path, dem_crs: pyproj.CRS | None) -> Iterator[RasterLayer]:
    """A raster of codes, read a window at a time."""
    source = source_of(path)
    with _opened(source, "a raster") as raster:
        if raster.count > 2:
            raise source.error("it has several bands, like a picture. Use the one band of codes.")
        crs = _crs(source, raster)
        from_dem = pyproj.Transformer.from_crs(dem_crs or crs, crs, always_xy=True)

        def read(rows: slice, cols: slice) -> Any:
            try:
                return raster.read(1, window=Window.from_slices(rows, cols), masked=True)
            except RasterioError as error:
                raise source.unreadable("a raster", error.__cause__ or error) from None

        yield RasterLayer(read, raster.transform, raster.shape, from_dem)


@contextmanager
def _opened(source: Source, expected: str) -> Iterator[Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            raster = rasterio.open(source.file)
        with raster:
            if not raster.count:
                raise source.error("it holds several rasters. Save the one to use as a GeoTIFF.")
            yield raster
    except RasterioError as error:
        raise source.unreadable(expected, error.__cause__ or error) from None


def _crs(source: Source, raster: Any) -> pyproj.CRS:
    crs = pyproj.CRS.from_wkt(raster.crs.to_wkt()) if raster.crs else None
    if (
        crs is None
        or not (crs.is_projected or crs.is_geographic)
        or not raster.transform.determinant
    ):
        raise source.error(
            "it has no coordinate reference system (CRS), so its place and its cells' size are "
            "unknown. Assign one, as with Raster > Projections > Assign Projection in QGIS."
        )
    return crs


def _stated_z_unit(source: Source, raster: Any, crs: pyproj.CRS) -> str | None:
    vertical = [axis.unit_name for axis in crs.axis_info if axis.direction == "up"]
    for name in filter(None, [raster.units[0], *vertical]):
        if unit := _z_unit_of(name):
            return unit
        if name.casefold() in ("cm", "mm", "dm", "centimetre", "centimeter"):
            raise source.error(f"its heights are in {name}. Convert them to metres or feet.")
    return None


def _z_unit_of(name: str) -> str | None:
    name = name.casefold()
    return "ft" if any(word in name for word in ("foot", "feet", "ft")) else _Z_UNITS.get(name)


def _heights(raster: Any, metres_per_unit: float) -> tuple[Heights, int]:
    """The first band in metres inside a rim of nodata, and how many cells were impossible."""
    z = np.empty((raster.height + 2, raster.width + 2), np.float32)
    z[[0, -1], :] = z[:, [0, -1]] = np.nan
    block = raster.block_shapes[0][0]
    height = block * math.ceil(_STRIP_CELLS / raster.width / block)
    flags, impossible = raster.mask_flag_enums[0], 0
    for top in range(0, raster.height, height):
        window = Window(0, top, raster.width, min(height, raster.height - top))
        strip = raster.read(1, window=window)
        missing = strip == raster.nodata if MaskFlags.nodata in flags else np.zeros((), bool)
        if MaskFlags.per_dataset in flags:
            missing = raster.read_masks(1, window=window) == 0
        with np.errstate(over="ignore", invalid="ignore"):
            if (raster.scales[0], raster.offsets[0]) != (1, 0):
                strip = strip * np.float64(raster.scales[0]) + raster.offsets[0]
            wild = ((strip < _LOWEST) | (strip > _HIGHEST) | (strip == -999)) & ~missing
            out = z[top + 1 : top + 1 + len(strip), 1:-1]
            out[:] = strip if metres_per_unit == 1 else strip * np.float64(metres_per_unit)
        out[wild | missing] = np.nan
        impossible += int(np.count_nonzero(wild))
    return z, impossible
