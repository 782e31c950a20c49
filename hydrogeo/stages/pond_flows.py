"""The hydrographs that reach each pond, and its place in a network."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from hydrogeo.errors import InputError
from hydrogeo.runoff.detention import triangle
from hydrogeo.runoff.hydrograph import Hydrograph
from hydrogeo.runoff.network import Element, Network
from hydrogeo.stages.direct_flows import Row
from hydrogeo.stages.hydrograph_flows import Routing, Series
from hydrogeo.stages.models import Model, node_of
from hydrogeo.stages.structures.ponds import Ponds
from hydrogeo.stages.work import Work

_POND = "P "  # starts an element's name


def has_pond(network: Network) -> bool:
    return any(name.startswith(_POND) for name in network.elements)


def with_ponds(routing: Routing, work: Work, ponds: Ponds, periods: Sequence[float]) -> Model:
    """Each pond lies just below its outlet, whose own flow is therefore the pond's inflow."""
    model = routing.model
    places = {element: i for i, element in enumerate(model.network.order)}
    for name in sorted(
        (one for one in model.outlets if one in ponds), key=lambda one: places[model.outlets[one]]
    ):
        basin, junction = work.values.loc[name], model.network.elements[model.outlets[name]]
        try:
            factor, _ = routing.rains.area_factor(basin.area_km2)
            series = {years: routing.flow(name, years, factor)[1] for years in periods}
        except InputError:  # the outlet's own flow fails too, and says why
            continue
        inflows = {years: Hydrograph(*one) for years, one in series.items() if one}
        pool, own = (
            ponds.route(name, work.scenario, inflows, basin.tc_min),
            _POND + node_of(junction.name),
        )
        if pool and junction.drains_to and own not in model.network.elements:
            added = {
                junction.name: replace(junction, drains_to=own),
                own: Element(own, pool.router, junction.drains_to),
            }
            model = replace(
                model, network=Network(list({**model.network.elements, **added}.values()))
            )
            routing = replace(routing, model=model, passages={})
    return model


def route_alone(
    work: Work,
    ponds: Ponds,
    rows: Mapping[str, list[Row]],
    series: Sequence[tuple[str, float, Series]],
    in_network: Collection[str],
) -> None:
    """Outside a network, a pond changes no other outlet's flow."""
    for name in [name for name in rows if name in ponds and name not in in_network]:
        inflows = {years: _even(one) for own, years, one in series if own == name}
        for row in [row for row in rows[name] if row["method"] == "rational" and "q_m3s" in row]:
            inflows[row["return_period_yr"]] = triangle(row["q_m3s"], row["tc_min"])
        basin = work.values.loc[name]
        if (
            inflows
            and ponds.route(name, work.scenario, inflows, basin.tc_min)
            and isinstance(basin.drains_to, str)
        ):
            text = f"The flows at {basin.drains_to}, downstream, do not count it. Use --network."
            ponds.part.note(name, "pond_unrouted", text)


def _even(series: Series) -> Hydrograph:
    """The tabular method's steps are uneven."""
    times_h, flows = series
    step_h = float(np.diff(times_h).min())
    even = times_h[0] + step_h * np.arange(round(np.ptp(times_h) / step_h) + 1)
    return Hydrograph(even, np.interp(even, times_h, flows))
