"""Writes a formula out once for each stored row, with that row's numbers in it."""

import re
from collections.abc import Callable, Sequence

from hydrogeo.hydraulics.solve import GRAVITY
from hydrogeo.report.blocks import Formula, Line
from hydrogeo.report.numbers import Numbers
from hydrogeo.report.stored import Row
from hydrogeo.report.words import years

_SIGNS = str.maketrans({"*": "\N{MULTIPLICATION SIGN}", "-": "\N{MINUS SIGN}"})


def by_storm(row: Row) -> str:
    return years(row["return_period_yr"])


def signs(text: str) -> str:
    return text.translate(_SIGNS)


def gravity(numbers: Numbers, times: int = 1) -> str:
    return numbers.operand("length_m", times * GRAVITY)


def written(
    numbers: Numbers,
    title: str,
    symbols: str,
    source: str,
    template: str,
    result: str,
    rows: Sequence[Row],
    label: Callable[[Row], str] = by_storm,
) -> list[Formula]:
    """`template` names fields as `[area_km2]`. A row that lacks one of them gives no line.

    If every row gives the same line, it is written once.
    """
    keys, lines = [*re.findall(r"\[(\w+)]", template), result], []
    for row in rows:
        if all(key in row for key in keys):
            text = re.sub(r"\[(\w+)]", lambda key: numbers.operand(key[1], row[key[1]]), template)  # noqa: B023
            lines.append(Line(label(row), signs(text), result, row[result]))
    if (
        label is by_storm
        and len(lines) > 1
        and len({(one.numbers, one.value) for one in lines}) == 1
    ):
        lines = [Line("Every storm", lines[0].numbers, result, lines[0].value)]
    return [Formula(title, signs(symbols), source, lines)] if lines else []
