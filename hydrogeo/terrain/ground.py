"""True distances and areas on the ellipsoid, whatever the map projection."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyproj
import shapely

from hydrogeo.terrain.kernels import Floats, in_threads
from hydrogeo.units import M2_PER_KM2

_FEW = 100  # each thread takes as long to set up its own transformer
_GEOD = pyproj.Geod(ellps="WGS84")


class Ground:
    """Measures coordinates of one CRS."""

    def __init__(self, crs: pyproj.CRS) -> None:
        self._to_degrees = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

    def between_m(self, starts: Floats, ends: Floats) -> Floats:
        """The distance from each point to its partner."""
        _, _, distances = _GEOD.inv(*self.degrees(starts), *self.degrees(ends))
        return np.asarray(distances, dtype=float)

    def bearing_deg(self, start: Floats, end: Floats) -> float:
        lon, lat = self.degrees(np.array([start, end]))
        return float(_GEOD.inv(lon[0], lat[0], lon[1], lat[1])[0])

    def along_m(self, xy: Floats) -> Floats:
        """The distance of each vertex from the start of a line."""
        lon, lat = self.degrees(xy)
        return np.concatenate([[0.0], np.cumsum(_GEOD.line_lengths(lon, lat))])

    def along_each_m(self, lines: Sequence[Floats]) -> list[Floats]:
        return in_threads(self.along_m, lines) if len(lines) > _FEW else [*map(self.along_m, lines)]

    def area_km2(self, polygon: shapely.Geometry) -> float:
        total = 0.0
        for part in shapely.get_parts(polygon):
            for i, ring in enumerate(shapely.get_rings(part)):
                area, _ = _GEOD.polygon_area_perimeter(*self.degrees(np.array(ring.coords)))
                total += -abs(area) if i else abs(area)
        return total / M2_PER_KM2

    def degrees(self, xy: Floats) -> tuple[Any, Any]:
        # pyproj takes an array of one element for a scalar.
        lon, lat = self._to_degrees.transform(*(xy.T if len(xy) > 1 else xy.T.tolist()))
        return lon, lat
