"""Open the soil and land-cover maps, and say what their labels mean."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hydrogeo.criteria.covers import (
    covers_of,
    crosswalk,
    may_be_corine_grid,
    recognise,
)
from hydrogeo.criteria.loading import Criteria
from hydrogeo.criteria.soils import soil_named
from hydrogeo.errors import InputError
from hydrogeo.formats.lookups import (
    Cover,
    SoilTable,
    cover_field_of,
    read_cover_table,
    read_soil_table,
    soil_field_of,
)
from hydrogeo.formats.rasters import is_raster, open_classes
from hydrogeo.formats.sources import Source, source_of
from hydrogeo.formats.tables import code_of, label_of
from hydrogeo.formats.vectors import Features, read_features
from hydrogeo.overlay.layers import LaidOver, Layer, PolygonLayer
from hydrogeo.stages.work import Work, needed
from hydrogeo.terrain.grid import Grid
from hydrogeo.terrain.kernels import Cells

_EUROPE = shapely.box(-32, 27, 45, 72)  # where CORINE is mapped, and NLCD is not
_ARABLE_OR_ICE = "12"

Labels = list[str | None]


@dataclass(frozen=True, eq=False)
class Surfaces:
    soils: Layer
    soil_source: Source
    soil_table: SoilTable | None
    cover: Layer
    cover_source: Source
    in_europe: bool

    def covers(self, work: Work, criteria: Criteria) -> dict[str, Cover]:
        """The cover of each label that was met and is in the table."""
        laid = {label for label in self.cover.seen if label.startswith(LaidOver.MARK)}
        codes = {label: code_of(label) or "" for label in self.cover.seen - laid}
        table = self._table(set(codes.values()), work, criteria) if codes else {}
        found = {label: table[code] for label, code in codes.items() if code in table}
        codes = {label: code_of(label[1:]) or "" for label in laid}
        table = covers_of(criteria) | table
        if unknown := sorted(set(codes.values()) - set(table)):
            raise source_of(getattr(work.study, f"{work.scenario}_cover")).error(
                f"its code {unknown[0]} is not one of the existing land cover's. Use those, or "
                f"the names {', '.join(covers_of(criteria))}."
            )
        return found | {label: table[code] for label, code in codes.items()}

    def _table(self, codes: set[str], work: Work, criteria: Criteria) -> dict[str, Cover]:
        study, codes = work.study, codes - {"0"}
        if study.cover_table and study.crosswalk:
            raise InputError("A cover table replaces the crosswalk. Give only one of the two.")
        if study.cover_table:
            classes = len(criteria.tables.slope_classes)
            return read_cover_table(study.cover_table, covers_of(criteria), classes)
        covers_of(criteria)  # a fault of the criteria's is not the map's
        try:
            name = study.crosswalk or recognise(codes, criteria, self.in_europe)
        except InputError as error:
            raise self.cover_source.error(str(error)) from None
        if not study.crosswalk and self.in_europe and may_be_corine_grid(codes, criteria):
            self._doubt(work, codes)
        work.findings.add(
            None,
            "crosswalk",
            f"{self.cover_source}: its codes were matched to table rows by the model-labelled "
            f"crosswalk '{name}'. Check the rows in the breakdown against the site.",
        )
        return crosswalk(name, criteria)

    def _doubt(self, work: Work, codes: set[str]) -> None:
        text = (
            "its codes are both NLCD's and the CORINE raster's. Say which, with --crosswalk nlcd "
            "or corine-grid."
        )
        if _ARABLE_OR_ICE in codes:
            raise self.cover_source.error(text)
        work.findings.add(None, "crosswalk_doubt", f"{self.cover_source}: {text} NLCD was assumed.")


def open_surfaces(work: Work, criteria: Criteria, grid: Grid, stack: ExitStack) -> Surfaces:
    study = work.study
    soils, cover = (
        needed(study, "soils", "A soil map"),
        needed(study, "land_cover", "A land-cover map"),
    )
    table = read_soil_table(study.soil_table, study.soil_field) if study.soil_table else None
    extent = shapely.box(*work.table("basins").total_bounds)

    def layer(path: Path, usual: str, labels_of: Callable[[Features], Labels]) -> Layer:
        if is_raster(path):
            return stack.enter_context(open_classes(path, grid.crs))
        features = read_features(path, grid.crs, usual)
        features.require("polygons", 2)
        labels, shapes = labels_of(features), features.shapes(grid.crs)
        near = near_basins(work, shapes)
        return PolygonLayer(shapes[near], [labels[i] for i in near])

    def soil_labels(features: Features) -> Labels:
        if not study.soil_values:
            field = soil_field_of(
                features,
                study.soil_field,
                table,
                lambda name: bool(soil_named(name, criteria.tables)),
            )
            return _labels(features, field)
        if not study.soil_field:
            raise features.source.error(f"name its field with --soil-field. {features.listing}")
        ends = [
            features.field(name.strip(), "--soil-field") for name in study.soil_field.split(",")
        ]
        pairs = zip(*(_labels(features, field) for field in ends[:2]), strict=True)
        return [" to ".join(filter(None, pair)) or None for pair in pairs]

    def scenario_labels(features: Features) -> Labels:
        named = features.first_of([study.cover_field]) if study.cover_field else None
        labels = _labels(features, cover_field_of(features, named))
        if None in labels:
            raise features.source.error(f"feature {labels.index(None) + 1} has no land cover.")
        return labels

    covers = layer(
        cover, "land_cover", lambda one: _labels(one, cover_field_of(one, study.cover_field))
    )
    if work.scenario != "existing":
        path = getattr(study, f"{work.scenario}_cover")
        covers = LaidOver(layer(path, work.scenario, scenario_labels), covers)
    return Surfaces(
        layer(soils, "soils", soil_labels),
        source_of(soils),
        table,
        covers,
        source_of(cover),
        _EUROPE.contains(
            shapely.Point(np.ravel(grid.ground.degrees(shapely.get_coordinates(extent.centroid))))
        ),
    )


def near_basins(work: Work, shapes: Any) -> Cells:
    extent = shapely.box(*work.table("basins").total_bounds)
    return np.flatnonzero(shapely.intersects(shapely.envelope(shapes), extent))


def _labels(features: Features, field: str) -> Labels:
    return [label_of(value) for value in features.frame[field].to_numpy(object)]
