"""Cover over a culvert or a storm drain's pipe (Maryland, I-3-C-1 and I-4-B-1)."""

from hydrogeo.criteria.rules import Rule, Rules
from hydrogeo.criteria.structures import M_PER_IN, fill_limits
from hydrogeo.stages.structures.part import Part, Row

_CORRUGATION_M = 0.5 * M_PER_IN  # the depth of Maryland's standard one


def wall_m(row: Row, material: str, span_m: float) -> float:
    """The structure's own `wall_m`. Or else ASTM C76's wall B, which stands in for all concrete.

    >>> round(wall_m({}, "concrete", 48 * M_PER_IN) / M_PER_IN, 3)
    5.0
    """
    usual_m = span_m / 12 + M_PER_IN if material == "concrete" else _CORRUGATION_M
    return float(row.get("wall_m", usual_m))


def minimum_cover(row: Row, rules: Rules) -> Rule:
    """From the outside of the pipe to the surface."""
    least, under = rules.cover_min_m, rules.cover_under_pavement_m
    if under and row.get("pavement_m") and row["pavement_m"] + under.value > least.value:
        return Rule(value=row["pavement_m"] + under.value, source=under.source)
    return least


def check_cover(part: Part, name: str, cover_m: float, where: str = "") -> None:
    """`where` ends the sentence that gives the cover, as in ` at I-1`."""
    row, size = part.given[name], part.words.size
    rule, under = minimum_cover(row, part.rules), part.rules.cover_under_pavement_m
    actual = f"Its cover is {size(cover_m)}{where}"
    if cover_m < 0:
        actual = f"Its top is {size(-cover_m)} above the surface{where}"
    is_met = cover_m >= rule.value - 1e-9
    part.check(name, "Cover", f"At least {size(rule.value)}", rule.source, is_met, actual)
    if is_met and under and "pavement_m" not in row:
        why = f"It has no pavement_m. There is room for {size(cover_m - under.value)} of pavement"
        need = f"At least {size(under.value)} below the pavement's base"
        part.skip(name, "Cover under pavement", need, under.source, why)


def check_fill(part: Part, name: str, kind: Row, rise_m: float, fill_m: float) -> str | None:
    """Returns the weakest class of pipe that bears the fill."""
    need, clause = "Within the limit for its size", part.rules.fill_source
    actual = f"Its fill is {part.words.size(fill_m)}"
    if not (limits := fill_limits(part.tables, kind["shape"], kind["material"], rise_m)):
        why = f"{actual}. The tables have no fill limit for this barrel"
        part.skip(name, "Fill", need, clause, why)
        part.note(name, "fill_unchecked", f"{why}.")
        return None
    strength = next((strength for most_m, strength in limits if fill_m <= most_m), None)
    if strength:
        actual += f", which needs {strength}"
    part.check(name, "Fill", need, clause, strength is not None, actual)
    return strength
