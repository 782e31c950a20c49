"""Time and memory at a usual size and at ten times that, beyond those of a tiny input."""

import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from report import SAMPLE, SITE
from run import cost_of, python
from terrain import write_dem, write_outlets

import hydrogeo

RANDOM = np.random.default_rng(1)
RAIN = ("--rainfall", SAMPLE.with_name("rainfall.csv"), "--return-periods", "10,100")
Arguments = tuple[object, ...]


def cells(folder: Path, count: int) -> Arguments:
    write_dem(folder, round(count**0.5))
    write_outlets(folder, count / 1600, 100)
    return "delineate", "--dem", folder / "dem.tif", "--outlets", folder / "outlets100.shp"


def outlets(folder: Path, count: int) -> Arguments:
    streams = hydrogeo.delineate(SAMPLE).streams
    lines = RANDOM.choice(streams.geometry.to_numpy(), count)
    points = shapely.line_interpolate_point(lines, RANDOM.random(count), normalized=True)
    gpd.GeoDataFrame(geometry=points, crs=streams.crs).to_file(folder / "outlets.gpkg")
    return "run", *SITE, "--outlets", folder / "outlets.gpkg", "--no-report"


def polygons(folder: Path, count: int) -> Arguments:
    soils = gpd.read_file(SAMPLE.with_name("soils.gpkg"))
    seeds = RANDOM.uniform(soils.total_bounds[:2], soils.total_bounds[2:], (count, 2))
    shapes = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(seeds)))
    groups = {"hydgrp": RANDOM.choice([*"ABCD"], count)}
    gpd.GeoDataFrame(groups, geometry=shapes, crs=soils.crs).to_file(folder / "soils.gpkg")
    return "run", *SITE, "--soils", folder / "soils.gpkg", "--no-report"


def basins(folder: Path, count: int) -> Arguments:
    table = {"area_km2": RANDOM.uniform(0.1, 2, count), "cn": 75, "c": 0.4, "tc_min": 40}
    pd.DataFrame(table).to_csv(folder / "basins.csv", index=False)
    return "peaks", folder / "basins.csv", *RAIN


def steps(folder: Path, count: int) -> Arguments:
    rain = np.repeat(RANDOM.random(count // 50) < 0.05, 50) * RANDOM.integers(0, 5, count) / 5
    rain[:3] = 0, 1, 0
    times = pd.date_range("2010-01-01", periods=count, freq="5min")
    pd.DataFrame({"date": times, "rain_mm": rain}).to_csv(folder / "log.csv", index=False)
    return "gauge", folder / "log.csv"


KINDS = {
    "DEM cells": (cells, 10_000, 4_000_000),
    "Outlets, many nested": (outlets, 1, 100),
    "Soil polygons": (polygons, 10, 10_000),
    "Rows of basins": (basins, 1, 500),
    "Rows of a gauge log": (steps, 100, 100_000),
}


def main() -> None:
    print(f"{'':<22}{'usual':>10}  beyond a tiny input; at ten times; ratios")
    for title, (make, tiny, usual) in KINDS.items():
        costs = []
        for count in (tiny, usual, 10 * usual):
            with tempfile.TemporaryDirectory() as scratch:
                arguments = (*make(Path(scratch), count), "-o", Path(scratch, "out"))
                costs.append(cost_of(python("-m", "hydrogeo", *arguments), 2))
        times, sizes = np.transpose([(one.seconds, one.peak_bytes / 1e6) for one in costs])
        (one_s, ten_s), (one_mb, ten_mb) = times[1:] - times[0], sizes[1:] - sizes[0]
        print(
            f"{title:<22}{usual:>10,}{one_s:6.1f} s{one_mb:5.0f} MB{ten_s:7.1f} s{ten_mb:6.0f} MB"
            f"{ten_s / one_s:6.1f} x{ten_mb / one_mb:6.1f} x",
            flush=True,
        )


if __name__ == "__main__":
    main()
