"""Storm drains, in the manner of Maryland's forms for inlets, pipes and the gradient."""

from hydrogeo.report.blocks import Table
from hydrogeo.report.stored import Stored
from hydrogeo.report.words import spoken

_GUTTER = (
    *("name", "opening", "area_km2", "c", "intensity_mmh", "gutter_m3s", "spread_m", "pickup_pct"),
    *("bypass_m3s", "bypass_to", "spacing_m"),
)
_FLOWS = (
    *("name", "ca_km2", "tc_min", "intensity_mmh", "q_m3s", "full_m3s", "full_ms", "velocity_ms"),
    *("time_min", "meets"),
)
_SIZES = (
    *("name", "from", "to", "task", "diameter_m", "length_m", "slope_pct", "manning_n"),
    *("upper_invert_m", "lower_invert_m"),
)
_LEVELS = (
    *("name", "return_period_yr", "q_m3s", "lower_m", "friction_pct", "upper_m", "floor"),
    *("friction_ms", "angle_deg", "kb", "level_m", "allowed_m"),
)
_STRUCTURES = (
    *("name", "kind", "rim_elev_m", "hgl25_m", "curb_elev_m", "hgl100_m", "bend_radius_m"),
    *("tangent_m", "bend_m", "meets"),
)


def tables(stored: Stored) -> list[Table]:
    rules, names = stored.rules, {"return_period_yr": "Storm", "kind": "Kind", "manning_n": "n"}
    inlets = [spoken(row, "kind", "opening", "meets") for row in stored.rows("inlets")]
    pipes = [spoken(row, "task", "meets") for row in stored.rows("pipes")]
    return [
        Table(
            f"Inlets in the {rules.inlet_yr.value:g}-year storm",
            _GUTTER,
            [row for row in inlets if "gutter_m3s" in row],
            "The gutter flow is C i A and the bypass from above. Spread and pick-up are by HEC-22.",
            sheet="Inlets",
        ),
        Table("Pipes", _SIZES, pipes, names=names, sheet="Pipes"),
        Table(
            f"Pipes in the {rules.pipe_yr.value:g}-year storm",
            _FLOWS,
            [row for row in pipes if "q_m3s" in row],
            f"The flow is Σ C A times the intensity for Tc, or for {rules.tc_min_min.value:g} min "
            "if that is longer, and never falls downstream. Velocity and time are at normal depth.",
            sheet="Pipe flows",
        ),
        Table(
            "Hydraulic gradient, from the outfall up",
            _LEVELS,
            stored.rows("pipe_levels"),
            "Along a pipe it rises by the friction slope, to at least the normal depth. The "
            "structure above adds Kb Vf² / 2g; one at the top of a line is taken as a headwall.",
            names | {"name": "Pipe", "level_m": "In the structure", "friction_ms": "Vf"},
            sheet="Gradient",
        ),
        Table("Structures", _STRUCTURES, inlets, names=names, sheet="Drain structures"),
    ]
