"""The fields of the structures' tables, and what they are called for a reader."""

_STORM = ("name", "return_period_yr")
_VERDICT = ("meets", "unchecked")
# The first table of each part has a row for each of the user's features.
PARTS: dict[str, dict[str, tuple[str, ...]]] = {
    "culverts": {
        "culverts": (
            *("name", "rank", "task", "shape", "material", "inlet", "barrels", "span_m", "rise_m"),
            *("length_m", "inlet_invert_m", "outlet_invert_m", "manning_n", "design_yr", "q_m3s"),
            *("tailwater_elev_m", "headwater_elev_m", "control", "outlet_velocity_ms", "hw_ratio"),
            *("allowed_m", "road_elev_m", "road_m3s", "overtop_m3s", "overtop_yr", "overtops"),
            *("cover_m", "strength", "meets", "slope_pct", "barrel_m2", "barrel_m3s", "ke", "form"),
            *("inlet_k", "inlet_power", "inlet_c", "inlet_y", "tilt", "ratio", "critical_m"),
            *("energy_m", "inlet_hw_m", "outlet_hw_m", "formula7_m", "entry_m", "entry_ms", "h0_m"),
            *("friction_pct", "friction_ms", "edge_elev_m", "wall_m", "pavement_m", "unchecked"),
            "flags",
        ),
        "culvert_flows": (
            *(*_STORM, "q_m3s", "tailwater_elev_m", "headwater_elev_m", "control", "road_m3s"),
            "outlet_velocity_ms",
        ),
        "culvert_curves": ("name", "q_m3s", "headwater_elev_m", "inlet_elev_m", "outlet_elev_m"),
    },
    "channels": {
        "channels": (
            *("name", "shape", "width_m", "side_slope", "right_slope", "diameter_m", "slope_pct"),
            *("lining", "manning_n", "design_yr", "q_m3s", "normal_m", "critical_m", "velocity_ms"),
            *("limit_ms", "froude", "wet_m2", "perimeter_m", "top_width_m", "depth_m"),
            *("freeboard_m", "needed_m", *_VERDICT, "flags"),
        ),
        "channel_ratings": ("name", "depth_m", "q_m3s", "velocity_ms"),
        "channel_sections": ("name", "station_m", "height_m"),
    },
    "ponds": {
        "ponds": (
            *("name", "kind", "task", "bottom_elev_m", "top_elev_m", "storage_m3", "storage_from"),
            *("level_m", "inflow_from", "freeboard_m", "drawdown_h", *_VERDICT, "flags"),
        ),
        "pond_flows": (
            *(*_STORM, "scenario", "inflow_m3s", "release_m3s", "q_m3s", "level_m", "storage_m3"),
            *("tc_min", "volume_m3", "before_m3", "rational_m3", "tr55_m3", "gain_m3"),
            *("freeboard_m", "drawdown_h"),
        ),
        "pond_outlets": ("name", "kind", "elevation_m", "diameter_m", "length_m", "coefficient"),
        "pond_curves": ("name", "elevation_m", "storage_m3", "q_m3s"),
        "pond_hydrographs": (*_STORM, "scenario", "time_h", "inflow_m3s", "q_m3s"),
    },
    "inlets": {
        "inlets": (
            *("name", "kind", "opening", "area_km2", "c", "tc_min", "rim_elev_m", "curb_elev_m"),
            *("intensity_mmh", "q_m3s", "gutter_m3s", "grade_pct", "cross_slope_pct", "manning_n"),
            *("spread_m", "depth_m", "pickup_pct", "caught_m3s", "bypass_m3s", "bypass_to"),
            *("most_m3s", "spacing_m", "hgl25_m", "hgl100_m", "angle_deg", "bend_radius_m"),
            *("tangent_m", "bend_m", "cn", "imperv_pct", "loss_mmh", *_VERDICT, "flags"),
        ),
    },
    "pipes": {
        "pipes": (
            *("name", "from", "to", "task", "diameter_m", "length_m", "slope_pct", "manning_n"),
            *("upper_invert_m", "lower_invert_m", "angle_deg", "ca_km2", "tc_min", "intensity_mmh"),
            *("q_m3s", "full_m3s", "full_ms", "velocity_ms", "time_min", "outfall", "material"),
            *("whole_m3s", "whole_min", "cover_m", "wall_m", "pavement_m", *_VERDICT, "flags"),
        ),
        "pipe_levels": (
            *(*_STORM, "q_m3s", "lower_m", "friction_pct", "upper_m", "floor", "friction_ms"),
            *("angle_deg", "kb", "level_m", "allowed_m", "inlet_elev_m", "control"),
        ),
    },
}
CHECKS = "structure_checks"  # of every part. Its `structure` is the part's name
FIELDS = {name: fields for tables in PARTS.values() for name, fields in tables.items()}
FIELDS[CHECKS] = ("name", "structure", "topic", "requirement", "clause", "outcome", "detail")
TEXT_FIELDS = {
    *("task", "shape", "material", "inlet", "control", "overtops", "strength", *_VERDICT, "flags"),
    *("lining", "storage_from", "inflow_from", "opening", "bypass_to", "from", "to", "outfall"),
    *("floor", *FIELDS[CHECKS]),
}
# By name, or by its stem where the ending is a unit
NAMES = {
    **{"rank": "Rank", "task": "Task", "shape": "Shape", "material": "Material", "inlet": "Inlet"},
    **{"barrels": "Barrels", "span": "Span", "rise_m": "Rise", "inlet_invert": "Inlet invert"},
    **{"outlet_invert": "Outlet invert", "tailwater_elev": "Tailwater", "control": "Control"},
    **{"headwater_elev": "Headwater", "outlet_velocity": "Outlet velocity", "hw_ratio": "HW / D"},
    **{"allowed": "Allowed level", "road_elev": "Road level", "road": "Over the road"},
    **{
        "overtop": "Overtops at",
        "overtops": "Overtops in",
        "cover_m": "Cover",
        "meets": "Meets limits",
    },
    **{"strength": "Strength", "barrel": "One barrel", "ke": "Ke", "form": "HDS-5 form"},
    **{"inlet_k": "K", "inlet_power": "M", "inlet_c": "c", "inlet_y": "Y", "tilt": "Slope term"},
    **{"ratio": "Ku Q / (A √D)", "critical": "Critical depth", "energy": "Least energy"},
    **{"inlet_hw": "HW by inlet control", "outlet_hw": "HW by outlet control", "h0": "h0"},
    **{
        "formula7": "HW by formula 7",
        "entry": "Inside the inlet",
        "friction_pct": "Friction slope",
    },
    **{
        "friction": "Friction velocity",
        "inlet_elev": "Inlet control",
        "outlet_elev": "Outlet control",
    },
    **{"right_slope": "Right side slope", "lining": "Lining", "normal": "Normal depth"},
    **{
        "limit": "Limit",
        "froude": "Froude number",
        "wet": "Flow area",
        "perimeter": "Wetted perimeter",
    },
    **{"top_width": "Top width", "freeboard": "Freeboard", "needed": "Depth needed"},
    **{"station": "Station", "height": "Height", "bottom_elev": "Bottom", "top_elev": "Top"},
    **{"storage": "Storage", "storage_from": "Storage from", "level": "Water level"},
    **{"inflow": "Inflow", "release": "Allowed release", "before": "Existing volume"},
    **{"rational": "By peaks and Tc", "tr55": "By TR-55", "gain": "By added volume"},
    **{"coefficient": "Coefficient", "opening": "Opening", "rim_elev": "Rim", "curb_elev": "Curb"},
    **{"gutter": "Gutter flow", "grade": "Grade", "cross_slope": "Cross slope", "spread": "Spread"},
    **{"pickup": "Efficiency", "caught": "Intercepted", "bypass": "Bypass"},
    "bypass_to": "Bypass to",
    **{"most": "Maximum gutter flow", "spacing": "Maximum spacing"},
    **{"hgl25": "25-year HGL"},
    **{"hgl100": "100-year HGL", "angle": "Angle", "bend_radius": "Bend radius"},
    **{"tangent": "Tangent", "bend": "Bend length", "from": "From", "to": "To", "ca": "Σ C A"},
    **{"upper_invert": "Upper invert", "lower_invert": "Lower invert", "full": "When full"},
    **{"outfall": "Outfall", "lower": "At lower end", "upper": "At upper end", "kb": "Kb"},
    "floor": "At normal depth",
    "unchecked": "Not checked",
    "edge_elev": "Edge of pavement",
    "wall": "Wall thickness",
    "pavement": "Pavement thickness",
    "inflow_from": "Inflow by",
    "drawdown": "Drawdown time",
    "whole_min": "Tc of the whole area",
    "structure": "Structure",
    "topic": "Check",
    "requirement": "Requirement",
    "clause": "Clause or source",
    "outcome": "Outcome",
    "detail": "What was found",
}
