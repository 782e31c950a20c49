"""Subbasins, reaches and junctions, and the flow that leaves each."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from hydrogeo.errors import InputError
from hydrogeo.rainfall import Storm
from hydrogeo.runoff.curve_number import IA_RATIO
from hydrogeo.runoff.hydrograph import Hydrograph, added
from hydrogeo.runoff.routing import Lag, Router
from hydrogeo.runoff.unit_hydrograph import STANDARD_SHAPE, nrcs_hydrograph


@dataclass(frozen=True)
class Subbasin:
    area_km2: float
    curve_number: float
    tc_min: float


@dataclass(frozen=True)
class Element:
    """A subbasin, a reach or pond, or else a junction."""

    name: str
    part: Subbasin | Router | None = None
    drains_to: str | None = None

    @property
    def kind(self) -> str:
        if self.part is None:
            return "junction"
        return "subbasin" if isinstance(self.part, Subbasin) else "reach"


@dataclass(frozen=True, eq=False)
class Transform:
    """How every subbasin turns rain into flow."""

    ia_ratio: float = IA_RATIO
    shape: NDArray[np.float64] | None = None
    step_min: float | None = None

    def of(self, basin: Subbasin, storm: Storm) -> Hydrograph:
        return nrcs_hydrograph(
            storm,
            area_km2=basin.area_km2,
            curve_number=basin.curve_number,
            tc_min=basin.tc_min,
            ia_ratio=self.ia_ratio,
            shape=STANDARD_SHAPE if self.shape is None else self.shape,
            step_min=self.step_min,
        )


@dataclass(frozen=True, eq=False)
class Passage:
    """What goes through an element."""

    area_km2: float
    inflow: Hydrograph
    outflow: Hydrograph


class Network:
    def __init__(self, elements: list[Element]) -> None:
        self.elements: Mapping[str, Element] = {one.name: one for one in elements}
        self.above: dict[str, list[str]] = {one.name: [] for one in elements}
        for one in elements:
            if one.drains_to is not None:
                self.above[one.drains_to].append(one.name)
        try:
            self.order = list(TopologicalSorter(self.above).static_order())
        except CycleError as error:
            raise InputError(f"water flows in a circle: {' to '.join(error.args[1])}.") from None
        for one in elements:
            if one.kind != "subbasin" and not self.above[one.name]:
                raise InputError(f"nothing drains to {one.name}.")

    def subbasins(self) -> Iterator[tuple[str, Subbasin]]:
        for one in self.elements.values():
            if isinstance(one.part, Subbasin):
                yield one.name, one.part

    def down_to(self, name: str) -> "Network":
        """The part that drains to an element."""
        last = self.elements[name]
        if len(self.elements) == 1:
            return self
        found = [Element(name, last.part)]
        for one in found:
            found += [self.elements[other] for other in self.above[one.name]]
        return Network(found[::-1])

    def route(self, storm_on: Callable[[str], Storm], transform: Transform) -> dict[str, Passage]:
        """`storm_on` gives the storm on a subbasin."""
        passages: dict[str, Passage] = {}
        for name in self.order:
            part = self.elements[name].part
            if isinstance(part, Subbasin):
                runoff = transform.of(part, storm_on(name))
                passages[name] = Passage(part.area_km2, runoff, runoff)
                continue
            above = [passages[other] for other in self.above[name]]
            inflow = outflow = added([one.outflow for one in above])
            try:
                if isinstance(part, Lag):
                    outflow = part.route(inflow, fixed_step=transform.step_min is not None)
                elif part is not None:
                    outflow = part.route(inflow)
            except InputError as error:
                raise InputError(f"In {name}, {error}") from None
            passages[name] = Passage(sum(one.area_km2 for one in above), inflow, outflow)
        return passages
