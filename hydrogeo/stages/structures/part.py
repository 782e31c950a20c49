"""One kind of structure: its rows, its findings and its tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import geopandas as gpd
import pandas as pd

from hydrogeo.criteria.loading import Criteria
from hydrogeo.errors import InputError
from hydrogeo.findings import Findings
from hydrogeo.formats.columns import key_of
from hydrogeo.formats.lookups import Entry
from hydrogeo.formats.records import Limits, read_records
from hydrogeo.stages.outlets import distinct_names
from hydrogeo.stages.work import Work, frame_of
from hydrogeo.structure_fields import PARTS

Row = dict[str, Any]


class Part:
    """`layer` is the setting that names its input, and its table of results."""

    def __init__(
        self,
        work: Work,
        criteria: Criteria,
        layer: str,
        numbers: Mapping[str, Limits],
        texts: Sequence[str],
    ) -> None:
        self.work, self.rules, self.tables, self.words = (
            work,
            criteria.rules,
            criteria.tables,
            work.words,
        )
        self.layer, self.findings = layer, Findings(step=layer)
        self.given: dict[str, Row] = {}
        self.others = pd.DataFrame()
        if path := getattr(work.study, layer):
            records = read_records(path, numbers, texts, layer)
            stem = layer[:-1].capitalize()
            labels = [row.get("name", f"{stem} {i}") for i, row in enumerate(records.rows, 1)]
            self.given = dict(zip(distinct_names(labels, self.findings), records.rows, strict=True))
            self.others = records.others
            self.findings.add_all(("column_unread", text) for text in records.doubts)
        self.found: dict[str, Row] = defaultdict(dict)
        self.details: dict[str, list[Row]] = defaultdict(list)
        self.failed: set[str] = set()
        self._unmet: dict[str, bool] = {}

    @cached_property
    def barrel_roughness(self) -> dict[str, Entry]:
        return self.tables.entries("barrel_roughness")

    def shapes(self, crs: Any = None) -> dict[str, Any]:
        if not isinstance(self.others, gpd.GeoDataFrame):
            return {}
        shapes = self.others.geometry.to_crs(crs or self.others.crs).force_2d()
        return {name: one for name, one in zip(self.given, shapes, strict=False) if one}

    def note(self, name: str | None, code: str, text: str) -> None:
        self.findings.add(name, code, text)

    def fail(self, name: str, text: str) -> None:
        self.failed.add(name)
        self.note(name, "unsolved", text)

    @contextmanager
    def trying(self, name: str) -> Iterator[None]:
        """A structure that cannot be worked out keeps its row, and stops no other."""
        try:
            yield
        except InputError as error:
            self.fail(name, str(error))

    def check(
        self, name: str, topic: str, need: str, clause: str, is_met: bool, actual: str
    ) -> None:
        self._unmet[name] = self._unmet.get(name, False) or not is_met
        if self.findings.fails(name, topic, need, clause, is_met):
            self.note(
                name, "limit_unmet", f"{actual}. {topic}: {need[0].lower()}{need[1:]} ({clause})."
            )

    def add(self, table: str, name: str, rows: Sequence[Row]) -> None:
        self.details[table] += [row | {"name": name} for row in rows]

    def store(self) -> None:
        work, codes = self.work, defaultdict[str | None, dict[str, None]](dict)
        for item in self.findings.items:
            codes[item.name][item.code] = None
        rows = []
        for name, given in self.given.items():
            row = {**given, **self.found[name], "name": name, "flags": ",".join(codes[name])}
            if name in self._unmet and name not in self.failed:
                row["meets"] = "no" if self._unmet[name] else "yes"
            rows.append(row)
        tables = self.details | {self.layer: rows}
        for table, fields in PARTS[self.layer].items():
            if tables.get(table):
                work.tables[table] = frame_of(fields, tables[table])
        work.attributes[self.layer] = self.others
        work.findings.items += self.findings.items
        work.findings.checks += self.findings.checks


def choice(row: Row, key: str, known: Sequence[str], default: str | None = None) -> str:
    word = key_of(row[key]) if key in row else default
    if word is None or word not in known:
        what = f"Its {key} cannot be {row[key]}" if key in row else f"It needs a {key}"
        raise InputError(f"{what}. Choose from {', '.join(known)}.")
    return word


def need(row: Row, *keys: str) -> list[Any]:
    if lacking := [key for key in keys if key not in row]:
        raise InputError(f"It needs {' and '.join(lacking)}.")
    return [row[key] for key in keys]


class Peaks:
    """The outlets' flows, as structures take them: in each storm, the greatest of any scenario."""

    def __init__(self, work: Work) -> None:
        self._work, self._flows = work, defaultdict[str, dict[float, float]](dict)
        for row in work.table("peaks").dropna(subset="q_m3s").itertuples():
            own = self._flows[row.name]
            own[row.return_period_yr] = max(own.get(row.return_period_yr, 0), row.q_m3s)

    def design(self, part: Part, name: str) -> tuple[Row, dict[float, float]]:
        """The design storm and its flow; and the flow of every storm, unless one is given."""
        row = part.given[name]
        outlet = row.get("outlet", name)
        if "q_m3s" in row:
            if outlet in self._flows:
                part.note(name, "flow_given", f"Its own flow is used, and not those of {outlet}.")
            return {"q_m3s": row["q_m3s"]}, {}
        if not (flows := self._flows.get(outlet)):
            why = f", as no outlet called {outlet} has a flow" * bool(len(self._work.values))
            raise InputError(f"It needs q_m3s{why}.")
        usual = self._work.values.at[outlet, "design_yr"]
        years = row.get("design_yr", max(flows) if pd.isna(usual) else usual)
        if years not in flows:
            raise InputError(f"{outlet} has no {years:g}-year flow. Add it to --return-periods.")
        return {"design_yr": years, "q_m3s": flows[years]}, dict(sorted(flows.items()))
