"""Stored numbers as text, in the study's units."""

import math
from dataclasses import dataclass

from hydrogeo.headings import UNITS
from hydrogeo.units import UnitSystem, in_system

# By field, or by its unit. Any other number has three significant digits.
_DECIMALS = {
    **dict.fromkeys(("cn", "tc_min", "change_pct", "imperv_pct", "mm", "top_m", "bottom_m"), 1),
    **dict.fromkeys(("share_pct", "in", "h", "time_min"), 2),
    **dict.fromkeys(("c", "c_rare", "area_factor"), 3),
}
_AS_GIVEN = (
    "return_period_yr",
    "design_yr",
    "duration_min",
    "number",
    "side_slope",
    "k",
    "rank",
    "barrels",
    "ke",
    "angle_deg",
)
_MOST_DECIMALS = 6
# Heights above a datum, whose first digits say little
_LEVELS = (
    "elev_m",
    "invert_m",
    "level_m",
    "allowed_m",
    "elevation_m",
    "lower_m",
    "upper_m",
    "hgl25_m",
    "hgl100_m",
)


def is_level(field: str) -> bool:
    return field.endswith(_LEVELS)


def significant(value: float, digits: int = 3, group: str = ",") -> str:
    """No digit of the whole part is rounded away.

    >>> [significant(value) for value in (12345.6, 0.99999, 0.012345, 0)]
    ['12,346', '1.00', '0.0123', '0']
    """
    if not value or not math.isfinite(value):
        return f"{abs(value):g}"
    power = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return f"{value:{group}.{min(max(digits - 1 - power, 0), _MOST_DECIMALS)}f}"


def operand(value: float) -> str:
    """With enough digits for a calculator to give the printed result.

    >>> operand(1234.567), operand(0.24)
    ('1235', '0.24')
    """
    text = significant(value, 4, "")
    return text.rstrip("0").rstrip(".") if "." in text else text


@dataclass(frozen=True)
class Numbers:
    """A value is in SI, and is named by its SI field."""

    system: UnitSystem

    @property
    def is_si(self) -> bool:
        return self.system == "si"

    def value(self, field: str, value: float) -> float:
        return value / in_system(field, self.system)[1]

    def unit(self, field: str) -> str:
        stem, _, suffix = in_system(field, self.system)[0].rpartition("_")
        return UNITS.get(suffix, "") if stem else ""

    def text(self, field: str, value: float) -> str:
        own, value = in_system(field, self.system)[0], self.value(field, value)
        if field == "manning_n":
            return f"{value:.3g}"
        if field in _AS_GIVEN:
            return f"{value:g}"
        decimals = _DECIMALS.get(field, _DECIMALS.get(own.rpartition("_")[2]))
        decimals = 2 if is_level(field) else decimals
        if decimals is None:
            return significant(value, 4 if field.endswith("km2") else 3)
        if field == "share_pct" and 0 < value < 0.005:
            return "<0.01"
        sign = "+" if field == "change_pct" and round(value, decimals) else ""
        return f"{round(value, decimals) + 0.0:{sign},.{decimals}f}"

    def with_unit(self, field: str, value: float) -> str:
        return f"{self.text(field, value)} {self.unit(field)}".strip().replace(" %", "%")

    def area(self, km2: float) -> str:
        """Short, for a label."""
        if self.is_si and km2 < 1:
            return f"{significant(100 * km2)} ha"
        return f"{significant(self.value('area_km2', km2))} {self.unit('area_km2')}"

    def operand(self, field: str, value: float) -> str:
        value = self.value(field, value)
        return f"{value:.3f}" if is_level(field) else operand(value)
