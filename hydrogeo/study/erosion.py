"""The settings for soil loss."""

from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from hydrogeo.erosion.factors import System
from hydrogeo.study.setting import EROSION, setting


class ErosionSettings(BaseModel):
    erosivity: float | None = setting(
        "Erosivity R",
        EROSION,
        "With this or the monthly rain, soil loss is computed.",
        gt=0,
        le=1e5,
    )
    erosivity_unit: System | None = setting(
        "Units of R", EROSION, "si is MJ mm/(ha h yr); 1 us is 17.02 si, and 1.735 metric."
    )
    monthly_rain_mm: tuple[Annotated[float, Field(ge=0, le=5000)], ...] | None = setting(
        "Monthly rain (mm)",
        EROSION,
        "Means such as 10,18,20,40, for a metric R by the modified Fournier index.",
        min_length=1,
        max_length=12,
    )
    erodibility: float | None = setting(
        "Erodibility K", EROSION, "One K for all soils. Default: from their fields.", gt=0, le=2
    )
    erodibility_unit: System | None = setting(
        "Units of K", EROSION, "They must be those of R. SSURGO's K is in us."
    )
    k_field: str | None = setting(
        "K field", EROSION, "In the soils or the soil table. Default: k, kfact, kwfact or the like."
    )
    usle_table: Path | None = setting(
        "Cover and practice factors",
        EROSION,
        "A table of code, c and p, in place of NOAA's C and a P of 1.",
    )
    slopes: Path | None = setting(
        "Your slopes",
        EROSION,
        "For a basin's LS, in place of the DEM's: a table of name, length_m and slope_pct.",
    )
    longest_slope_m: float | None = setting(
        "Longest slope (m)",
        EROSION,
        "Slope length grows no further than this. Default: until a channel.",
        ge=1,
        le=10_000,
    )
