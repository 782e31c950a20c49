"""What the fields of the results are called for a reader."""

from hydrogeo.structure_fields import NAMES
from hydrogeo.units import in_si

# By name, or by its stem where the ending is a unit.
_NAMES = {
    **NAMES,
    **{"name": "Name", "area": "Area", "length": "Length", "slope": "Slope", "flags": "Findings"},
    **{"cn": "CN", "c": "C", "c_rare": "C from 25 years", "tc": "Tc", "method": "Method"},
    **{"tc_method": "Tc method", "tc_vel": "Tc by velocity", "tc_lag": "Tc by lag"},
    **{
        "tc_kir": "Tc by Kirpich",
        "path": "Path slope",
        "s1085": "10-85 slope",
        "snap": "Snapped by",
    },
    **{"drains_to": "Drains to", "closed": "Behind sinkholes", "basin_src": "Basin from"},
    **{"user_cn": "Your CN", "user_c": "Your C", "user_tc": "Your Tc (min)"},
    **{"top": "Top", "bottom": "Bottom", "kind": "Flow type", "surface": "Surface"},
    **{
        "manning_n": "Manning's n",
        "width": "Width",
        "depth": "Depth",
        "radius": "Hydraulic radius",
    },
    **{"p2": "2-year 24-hour rain", "velocity": "Velocity", "time": "Time", "scenario": "Scenario"},
    **{"return_period": "Return period", "rain": "Rain", "intensity": "Intensity", "q": "Flow"},
    **{"runoff": "Runoff", "peak_time": "Time of peak", "distance": "Distance"},
    **{
        "elevation": "Elevation",
        "cover_code": "Cover code",
        "cover": "Cover",
        "soil": "Mapped soil",
    },
    **{"soil_group": "Soil group", "slope_class": "Slope class", "share": "Share"},
    **{"cn_row": "CN table row", "c_row": "C table row", "c_status": "C status"},
    **{"cn_status": "CN status", "cn_note": "CN note", "c_note": "C note", "soil_name": "Soil"},
    **{"design_yr": "Design storm (yr)", "design": "Design flow", "imperv": "Impervious"},
    **{"loss": "Infiltration", "loss_note": "Infiltration note", "melt": "Snowmelt", "k": "K"},
    **{"formula": "Formula", "side_slope": "Side slope", "diameter": "Diameter"},
    **{"end": "Area at its foot", "cover_n": "Cover's n", "cover_k": "Cover's k in ft/s"},
    **{"cover_note": "Note on n", "change": "Change", "other": "By the other method"},
    **{"whole": "Whole basin", "area_factor": "Area factor", "supply": "One-hour supply"},
    **{"strip": "Effective length", "outlet": "Outlet", "routing": "Routing"},
    **{"element": "Element", "volume": "Volume", "duration": "Duration", "lag": "Lag"},
    **{
        "sheet": "All sheet flow",
        "sheet_n": "Mean n of sheet flow",
        "sheet_slope": "Mean slope of sheet flow",
    },
    **{
        "cn_maps": "CN from the maps",
        "c_maps": "C from the maps",
        "rare_maps": "Rare-storm C from the maps",
    },
    **{"found": "Tc before any minimum", "found_by": "Its method", "rain_rule": "Rain from"},
    **{
        "short": "At the shorter duration",
        "long": "At the longer duration",
        "base": "Formula's depth",
    },
    **{"cn_factor": "Moisture factor", "ia_over_p": "Ia / P", "rise_steps": "Steps to the peak"},
    **{
        "storm_share": "Share of the storm",
        "location_k": "Location factor",
        "point": "Point rain",
        "retention": "S",
        "ia": "Ia",
    },
    **{
        "step": "Time step",
        "rise": "Time to peak",
        "shape_sum": "Sum of ordinates",
        "unit": "Unit peak",
    },
    **{"usle": "Soil loss", "uslep": "Proposed soil loss", "usleu": "Ultimate soil loss"},
    **{f"usle_{key}": key.upper() for key in ("r", "k", "ls", "c", "p")},
    **{
        "usle_units": "Units of R and K",
        "usle_row": "Table row",
        "fournier": "Fournier index (mm)",
    },
}
UNITS = {
    **{
        "km2": "km²",
        "m3s": "m³/s",
        "mmh": "mm/h",
        "inh": "in/h",
        "ms": "m/s",
        "fps": "ft/s",
        "pct": "%",
        "m3": "m³",
        "acft": "acre-ft",
        "m3smm": "m³/s per mm",
        "cfsin": "cfs per in",
        "csm": "csm/in",
        "m2": "m²",
        "ft2": "ft²",
        "deg": "°",
    },
    **{"tyr": "t/yr", "tonyr": "ton/yr", "thayr": "t/ha/yr", "tacyr": "ton/ac/yr"},
    **{unit: unit for unit in ("ac", "m", "ft", "cfs", "mm", "in", "min", "h", "yr")},
}


def heading(field: str) -> str:
    """
    >>> heading("area_ac"), heading("tc_min"), heading("c_rare")
    ('Area (ac)', 'Tc (min)', 'C from 25 years')
    """
    stem, _, unit = field.rpartition("_")
    if (own := in_si(field)[0]) in NAMES and stem and unit in UNITS:  # its stem means another thing
        return f"{NAMES[own]} ({UNITS[unit]})"
    return _NAMES[field] if field in _NAMES else f"{_NAMES[stem]} ({UNITS[unit]})"
