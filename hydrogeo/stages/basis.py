"""The criteria that flows were computed under, and the outcome of each of their checks."""

from typing import Any

import hydrogeo
from hydrogeo.criteria.loading import Criteria
from hydrogeo.findings import SEVERITY
from hydrogeo.runoff.detention import tr55_coefficients
from hydrogeo.stages.departures import hydrograph_settings
from hydrogeo.stages.rains import Rains
from hydrogeo.stages.work import Work

# Not every departure has a check of its own, and none may pass as "all met".
_BY_FINDING = {
    "departure": ("Other criteria", "As the manual says", "Departs"),
    **{
        code: ("Results", "Computed in full", "Missing")
        for code, kind in SEVERITY.items()
        if kind == "error"
    },
    "needs_evidence": ("Good cover", "Shown by evidence", "To be shown"),
}


def basis_of(work: Work, criteria: Criteria, rains: Rains) -> dict[str, Any]:
    """As plain data, so that the report needs neither the criteria's folder nor their version."""
    outcomes: dict[tuple[str, str, str], dict[str, str | None]] = {}
    for check in work.findings.checks:
        by_name = outcomes.setdefault((check.topic, check.requirement, check.clause), {})
        by_name[check.name or ""] = by_name.get(check.name or "") or check.outcome
    for item in work.findings.items:
        if item.code in _BY_FINDING:
            topic, need, outcome = _BY_FINDING[item.code]
            outcomes.setdefault((topic, need, "As the findings say"), {})[item.name or ""] = outcome
    checks = [
        {"topic": topic, "requirement": requirement, "clause": clause}
        | {
            "outcome": next(filter(None, by_name.values()), None),
            "tried": len(by_name.keys() - {""}),
        }
        | {"names": [name for name, outcome in by_name.items() if name and outcome]}
        for (topic, requirement, clause), by_name in outcomes.items()
    ]
    return {
        "version": hydrogeo.__version__,
        "rules": criteria.rules.model_dump(mode="json"),
        "checks": checks,
        "rain_source": rains.source,
        "hydrographs": hydrograph_settings(work, rains),
        "storage_terms": list(tr55_coefficients(rains.pattern[0] if rains.pattern else "")),
        "c_tables": criteria.tables.coefficient_titles,
    }
