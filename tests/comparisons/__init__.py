"""hydrogeo beside other programs and printed examples.

python -m tests.comparisons FOLDER rewrites the table in docs/measurements.md.
"""

import json
import re
import tempfile
from pathlib import Path

from tests.comparisons import records, runoff, structures

PAGE = Path(__file__).parents[2] / "docs" / "measurements.md"
TABLE = re.compile(r"\| Against \|.*?\n\n", re.S)


def comparisons(folder):
    listed = json.loads((folder / "reference" / "cases.json").read_text("utf-8"))["cases"]
    cases = {case["id"]: case for case in listed}
    with tempfile.TemporaryDirectory() as scratch:
        return [
            *runoff.wintr20(folder, cases),
            *runoff.hec_hms(cases),
            *runoff.tr55(cases),
            *runoff.hds2(cases),
            *runoff.arctic(folder),
            *structures.hy8(cases, Path(scratch)),
            *structures.hds5(cases),
            *structures.hec22_gutters(cases),
            *structures.hec22_pipes(cases, Path(scratch)),
            *structures.detention(cases),
            *records.frequencies(cases),
        ]


def table_of(found):
    lines = ["| Against | Values | Largest difference | Allowed |", "|---|---|---|---|"]
    for one in found:
        unit = one.unit if one.unit in ("%", "") else f" {one.unit}"
        lines.append(
            f"| {one.title} | {len(one.pairs)} | {one.worst:.3f}{unit} | {one.allowed:g}{unit} |"
        )
    return "\n".join(lines) + "\n\n"
