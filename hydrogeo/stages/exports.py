"""The hydrograph models of a study, as files for WinTR-20 and HEC-HMS."""

from collections.abc import Mapping, Sequence

import numpy as np

from hydrogeo.errors import InputError
from hydrogeo.formats.hms_writer import NAME_WIDTH, BasinFile
from hydrogeo.formats.tr20_writer import deck_text, short_names
from hydrogeo.runoff.routing import MuskingumCunge
from hydrogeo.stages.flows import Flows
from hydrogeo.stages.hydrograph_flows import Routing
from hydrogeo.stages.models import node_of
from hydrogeo.stages.pond_flows import has_pond
from hydrogeo.stages.work import Work

TR20, HMS = "wintr20.zip", "hec_hms.zip"
_FILE_WIDTH = 40


def exports_of(work: Work, flows: Flows) -> dict[str, dict[str, str]]:
    """By archive, the text of each file. Only an outlet with none below it needs its own model."""
    done = {
        name: routing
        for name, routing in flows.routings.items()
        if any("q_m3s" in row for row in flows.rows[name])
    }
    for name in [name for name, routing in done.items() if has_pond(routing.above(name))]:
        text = "It is not exported, as an export has no ponds, and one lies above it."
        work.findings.add(name, "export_skipped", text)
        del done[name]
    inner = set()
    for name, routing in done.items():
        inner |= set(routing.above(name).elements) - {routing.model.outlets[name]}
    roots = {name: one for name, one in done.items() if one.model.outlets[name] not in inner}
    if not roots:
        text = "No flow is by the unit hydrograph, so there is nothing to export."
        work.findings.add(None, "export_skipped", text)
        return {}
    archives = {}
    if work.study.export in ("tr20", "both"):
        archives[TR20] = _decks(work, flows, roots)
    if work.study.export in ("hms", "both"):
        archives[HMS] = {f"{work.scenario}.basin": _basin_model(work, roots)}
    return archives


def _decks(work: Work, flows: Flows, roots: Mapping[str, Routing]) -> dict[str, str]:
    decks, files = {}, short_names(roots, _FILE_WIDTH)
    for name, routing in roots.items():
        network, storms = routing.above(name), {}
        try:
            for row in [row for row in flows.rows[name] if "q_m3s" in row]:
                years = row["return_period_yr"]
                storm, *others = routing.storms(network, years, row["area_factor"])[0].values()
                if not all(
                    np.array_equal(storm.cumulative_mm, one.cumulative_mm) for one in others
                ):
                    raise InputError("its subbasins have different rain")
                storms[f"{years:g}yr"] = storm
            title = f"{files[name]}, {work.scenario} land cover"
            text = deck_text(title, network, storms, routing.transform.shape)
            decks[f"{work.scenario}/{files[name]}.inp"] = text
        except InputError as error:
            work.findings.add(name, "export_skipped", f"It has no WinTR-20 deck: {error}.")
    return decks


def _basin_model(work: Work, roots: Mapping[str, Routing]) -> str:
    file = BasinFile(work.scenario, work.study.units, work.study.ia_ratio)
    networks = {name: routing.above(name) for name, routing in roots.items()}
    names = short_names(
        dict.fromkeys(one for net in networks.values() for one in net.elements), NAME_WIDTH
    )
    written = set()
    for name, routing in roots.items():
        model, basins = routing.model, routing.model.basins.table("basins")
        middles = dict(zip(basins["name"], basins.get("geometry", []), strict=True))
        for element in networks[name].elements.values():
            if element.name in written:  # two outlets in one cell
                continue
            written.add(element.name)
            node, channel = node_of(element.name), model.channels.get(element.name)
            place: Sequence[float] = model.places.get(node, (100.0 * len(written), 0.0))
            if element.kind == "subbasin" and node in middles:
                place = middles[node].representative_point().coords[0]
            celerity_ms = 0.0
            if isinstance(element.part, MuskingumCunge):
                passages = [
                    one[element.name] for one in routing.passages.values() if element.name in one
                ]
                celerity_ms = element.part.rating.celerity_ms(
                    max(one.inflow.peak_m3s for one in passages)
                )
            section, step_min = (
                channel.section if channel else None,
                routing.transform.step_min or 1,
            )
            file.add(element, names, (place[0], place[1]), section, step_min, celerity_ms)
    return file.text
