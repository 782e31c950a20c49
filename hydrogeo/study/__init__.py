"""The settings of a study. Options, study-file keys and QGIS parameters all come from here."""

import difflib
from pathlib import Path
from typing import Any, Literal

from pydantic import ConfigDict, ValidationError, ValidationInfo, field_validator

from hydrogeo.errors import InputError
from hydrogeo.study.flows import FlowSettings
from hydrogeo.study.report import ReportSettings
from hydrogeo.study.setting import setting
from hydrogeo.study.storms import StormSettings
from hydrogeo.study.structures import StructureSettings
from hydrogeo.study.surface import SurfaceSettings
from hydrogeo.study.terrain import TerrainSettings
from hydrogeo.units import UnitSystem

Stage = Literal["delineate", "characterize", "peaks", "report"]
STAGES: tuple[Stage, ...] = ("delineate", "characterize", "peaks", "report")


class Study(
    ReportSettings, StructureSettings, FlowSettings, StormSettings, SurfaceSettings, TerrainSettings
):
    """Inputs and settings. A layer within a file is named as in QGIS: `site.gpkg|layername=roads`.

    >>> Study(return_periods=[100, 10]).return_periods
    (10.0, 100.0)
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    units: UnitSystem = setting(
        "Units", STAGES, "Of the results: si gives km2 and m3/s, and us gives acres and cfs.", "si"
    )

    def __init__(self, /, **settings: Any) -> None:
        try:
            super().__init__(**settings)
        except ValidationError as error:
            raise InputError(" ".join(_explain(problem) for problem in error.errors())) from None

    @field_validator("*", mode="before")
    @classmethod
    def _no_truth_for_number(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool) and cls.model_fields[info.field_name or ""].annotation not in (
            bool,
            bool | None,
        ):
            raise ValueError("is not a matter of true or false")
        return value

    @field_validator(
        "z_unit",
        "conditioning",
        "dual_soils",
        "gap_soil",
        "tc_method",
        "rainfall_unit",
        "method",
        "soil_values",
        "facility",
        "moisture",
        "convention",
        "routing",
        "export",
        "paper",
        "culvert_material",
        "units",
        mode="before",
    )
    @classmethod
    def _any_case(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return value
        if info.field_name in ("gap_soil", "moisture"):
            return value.upper()
        return value.lower().replace("-", "_").replace(" ", "_")

    @field_validator("peak_factor", mode="before")
    @classmethod
    def _whole(cls, value: Any) -> Any:
        return int(value) if isinstance(value, str) and value.isdecimal() else value

    @field_validator("criteria", mode="before")
    @classmethod
    def _folder_in_full(cls, value: Any) -> Any:
        is_folder = isinstance(value, str | Path) and Path(value, "criteria.toml").is_file()
        return str(Path(value).resolve()) if is_folder or isinstance(value, Path) else value

    @field_validator("return_periods", "location_factor", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        if isinstance(value, str):
            return value.replace(",", " ").split()
        return [value] if isinstance(value, int | float) else value

    @field_validator("return_periods")
    @classmethod
    def _sort(cls, value: tuple[float, ...] | None) -> tuple[float, ...] | None:
        return value and tuple(sorted(set(value)))

    def given(self) -> dict[str, Any]:
        """The settings that were stated, not left to their defaults."""
        return {
            key: getattr(self, key) for key in Study.model_fields if key in self.model_fields_set
        }

    def replace(self, **changes: Any) -> "Study":
        """A copy with some settings changed."""
        return Study(**{**self.given(), **changes})


def settings_of(*stages: Stage) -> list[str]:
    """The settings that any of these stages reads."""
    return [
        key
        for key, field in Study.model_fields.items()
        if set(stages) & set(field.json_schema_extra["stages"])  # type: ignore[index, arg-type]
    ]


def files_of(study: Study) -> dict[str, Path]:
    return {key: value for key, value in study.given().items() if isinstance(value, Path)}


def _explain(problem: Any) -> str:
    key = str(problem["loc"][0])
    if problem["type"] == "extra_forbidden":
        close = difflib.get_close_matches(key.lower(), Study.model_fields, n=1)
        return f"{key} is not a setting." + (f" Did you mean {close[0]}?" if close else "")
    if problem["type"] == "too_short" and problem["input"]:
        return ""  # each item has been refused already
    rule = problem["msg"].removeprefix("Input ").removeprefix("Value error, ")
    meaning = f" ({Study.model_fields[key].description})" if "_than" in problem["type"] else ""
    return f"{key} cannot be {problem['input']!r}: it {rule[0].lower()}{rule[1:]}.{meaning}"
