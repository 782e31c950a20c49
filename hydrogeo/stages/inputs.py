"""The files that results are made from, and their checksums."""

from collections.abc import Iterable
from pathlib import Path

from hydrogeo.errors import InputError
from hydrogeo.formats.checksums import checksums_of
from hydrogeo.formats.dem import DemFile, read_dem
from hydrogeo.formats.dem_tiles import Tiles
from hydrogeo.formats.rain_grids import RainGrids
from hydrogeo.stages.work import Work, needed
from hydrogeo.study import Stage, Study, files_of, settings_of

SURFACES = ("soils", "soil_table", "land_cover", "cover_table")


def dem_file_of(study: Study, what: str = "A DEM") -> DemFile:
    tiles = Tiles(study.tile_size, study.scheduler, study.conditioning == "carve")
    return read_dem(needed(study, "dem", what), study.z_unit, tiles)


def note_inputs(work: Work, keys: Iterable[str]) -> None:
    """The files of these settings have just been read."""
    study = work.study
    files = files_of(study)
    if Path(study.criteria).is_absolute():
        files["criteria"] = Path(study.criteria)
    for key in keys:
        work.inputs.pop(key, None)
        if key in files:
            listed = RainGrids(files[key]).files if key == "rain_grids" else []
            work.inputs[key] = [one for file in (files[key], *listed) for one in checksums_of(file)]


def note_stage(work: Work, stage: Stage) -> None:
    note_inputs(work, [key for key in settings_of(stage) if key != "dem"])


def require_same_surfaces(work: Work) -> None:
    """Parts of one result must not come from two versions of a map."""
    files = files_of(work.study)
    for key in SURFACES:
        if key in work.inputs and key in files and checksums_of(files[key]) != work.inputs[key]:
            raise InputError(
                f"{files[key].name} has changed since the basins were characterized. Run "
                "characterize again."
            )
