"""What the report calls the stored codes."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

METHODS = {
    "rational": "Rational",
    "unit_hydrograph": "Unit hydrograph",
    "network": "Routed network",
    "graphical": "TR-55 graphical",
    "tabular": "TR-55 tabular",
    "airfield": "Airfield",
}
TC_METHODS = {
    "velocity": "Velocity",
    "swale": "Swale",
    "lag": "Lag",
    "kirpich": "Kirpich",
    "gutter": "Gutter",
    "critical": "Critical duration",
    "user": "Engineer's",
}
ROUTINGS = {
    "muskingum_cunge": "Muskingum-Cunge",
    "muskingum": "Muskingum",
    "lag": "Lag",
    "travel_time": "Travel time",
    "storage_indication": "Storage indication",
}
DIRECT = ("rational", "airfield")  # the methods with no hydrograph


def years(return_period_yr: float) -> str:
    return f"{return_period_yr:g}-year"


def spoken(row: dict[str, Any], *keys: str) -> dict[str, Any]:
    """A row with these codes as words."""
    return row | {key: row[key].replace("_", " ").capitalize() for key in keys if key in row}


def listed(items: Iterable[str]) -> str:
    """
    >>> listed("abc"), listed("a")
    ('a, b and c', 'a')
    """
    *first, last = list(items) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def some(names: Sequence[str], most: int) -> str:
    more = len(names) - most
    return "; ".join(names[:most]) + (f"; and {more:,} more" if more > 0 else "")


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def with_powers(message: str) -> str:
    """
    >>> with_powers("3 km2 give 4 m3/s")
    '3 km² give 4 m³/s'
    """
    return re.sub(r"(?<=\d )m3/s", "m³/s", re.sub(r"(?<=\d )km2", "km²", message))


def cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
