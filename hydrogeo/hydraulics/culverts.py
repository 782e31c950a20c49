"""A culvert's headwater: inlet control by FHWA's HDS-5, and outlet control by a profile."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from hydrogeo.hydraulics.conduits import Conduit
from hydrogeo.hydraulics.solve import GRAVITY, velocity_head_m

KU = 1.811  # turns Q / (A D^0.5) in SI into the US units of HDS-5's constants
UNSUBMERGED, SUBMERGED = 3.5, 4.0  # the limits of its two equations
_HALVINGS = 24


@dataclass(frozen=True)
class Entrance:
    """HDS-5's constants. One that it has not tested has only `ke`, and form 0."""

    ke: float
    form: int = 0
    k: float = 0
    m: float = 0
    c: float = 0
    y: float = 0
    slope_term: float = -0.5


@dataclass(frozen=True)
class Headwater:
    """Depths are above the inlet's invert, and are for one barrel's flow."""

    elev_m: float
    control: str
    inlet_m: float
    outlet_m: float | None  # None if nothing downstream reaches the inlet
    critical_m: float
    entry_m: float | None = None  # the depth, or the pressure head, just inside the inlet


@dataclass(frozen=True, eq=False)
class Culvert:
    barrel: Conduit
    entrance: Entrance
    length_m: float
    inlet_invert_m: float
    outlet_invert_m: float
    manning_n: float
    barrels: int = 1
    by_formula: bool = False  # Maryland's formulas 8 to 10, in place of a profile

    @property
    def slope(self) -> float:
        return (self.inlet_invert_m - self.outlet_invert_m) / self.length_m

    def intensity(self, flow_m3s: float) -> float:
        """Ku Q / (A D^0.5), for one barrel's flow."""
        return KU * flow_m3s / (self.barrel.full_m2 * math.sqrt(self.barrel.rise_m))

    def headwater(self, total_m3s: float, tailwater_elev_m: float) -> Headwater:
        if total_m3s <= 0:
            level_m = max(tailwater_elev_m, self.inlet_invert_m, self.outlet_invert_m)
            return Headwater(level_m, "outlet", 0, level_m - self.inlet_invert_m, 0)
        flow, tail_m = total_m3s / self.barrels, tailwater_elev_m - self.outlet_invert_m
        inlet_m, entry_m = self.inlet_control_m(flow), None
        outlet_m: float | None
        if self.by_formula:
            outlet_m = self._by_formulas_m(*self.governing_friction(flow, tail_m))
        elif (entry_m := self._governing_entry_m(flow, tail_m)) is not None:
            outlet_m = self._with_losses(flow, entry_m)
        else:
            outlet_m = self._held_m(flow, tail_m, inlet_m)
        control = "outlet" if outlet_m is not None and outlet_m > inlet_m else "inlet"
        elev_m = self.inlet_invert_m + max(inlet_m, outlet_m or 0)
        return Headwater(
            elev_m, control, inlet_m, outlet_m, self.barrel.critical_depth_m(flow), entry_m
        )

    def inlet_control_m(self, flow_m3s: float) -> float:
        """Between HDS-5's two equations, a straight line."""
        entrance, ratio = self.entrance, self.intensity(flow_m3s)
        if not entrance.form:
            return self.formula_7_m(flow_m3s)
        tilt = entrance.slope_term * self.slope
        weir_ratio, orifice_ratio = min(ratio, UNSUBMERGED), max(ratio, SUBMERGED)
        weir = entrance.k * math.pow(weir_ratio, entrance.m)
        if entrance.form == 1:
            weir += self.least_energy_m(flow_m3s * weir_ratio / ratio) / self.barrel.rise_m + tilt
        orifice = entrance.c * orifice_ratio**2 + entrance.y + tilt
        share = min(max((ratio - UNSUBMERGED) / (SUBMERGED - UNSUBMERGED), 0), 1)
        depth_m = self.barrel.rise_m * (weir + share * max(orifice - weir, 0))
        return max(depth_m, self.barrel.critical_depth_m(flow_m3s))  # the tilt may exceed a trickle

    def least_energy_m(self, flow_m3s: float) -> float:
        depth_m = self.barrel.critical_depth_m(flow_m3s)
        return depth_m + velocity_head_m(flow_m3s / self.barrel.area_m2(depth_m))

    def formula_7_m(self, flow_m3s: float) -> float:
        """Maryland's estimate of inlet control, at the greater of normal and critical depth."""
        normal_m = self.barrel.normal_depth_m(flow_m3s, self.slope, self.manning_n)
        return self._with_losses(flow_m3s, max(normal_m, self.barrel.critical_depth_m(flow_m3s)))

    def friction(self, flow_m3s: float, tail_m: float) -> tuple[float, float, float]:
        """Maryland's h0, and the velocity and friction slope at that depth.

        A full box has the friction of its roof, which formula 10 adds to a chart without it.
        """
        barrel = self.barrel
        depth_m = max(tail_m, (barrel.rise_m + barrel.critical_depth_m(flow_m3s)) / 2)
        return (
            depth_m,
            flow_m3s / barrel.area_m2(depth_m),
            barrel.friction_slope(flow_m3s, depth_m, self.manning_n),
        )

    def governing_friction(self, flow_m3s: float, tail_m: float) -> tuple[float, float, float]:
        """`friction` at this tailwater or at a free outlet, whichever gives the higher headwater.

        The formulas lose less as h0 deepens, and a pool does not fall as its tailwater rises.
        """
        cases = self.friction(flow_m3s, tail_m), self.friction(flow_m3s, 0)
        return max(cases, key=lambda case: self._by_formulas_m(*case))

    def _by_formulas_m(self, h0_m: float, velocity_ms: float, friction_slope: float) -> float:
        """Maryland's formulas 8 and 9."""
        entry_m = (1 + self.entrance.ke) * velocity_head_m(velocity_ms)
        return h0_m + entry_m + (friction_slope - self.slope) * self.length_m

    def outlet_velocity_ms(self, total_m3s: float, tailwater_elev_m: float, control: str) -> float:
        """Fast flow leaves a steep barrel, unless the tailwater can make it jump."""
        if total_m3s <= 0:
            return 0.0
        barrel, flow = self.barrel, total_m3s / self.barrels
        critical_m = barrel.critical_depth_m(flow)
        depth_m = max(critical_m, tailwater_elev_m - self.outlet_invert_m)
        normal_m = barrel.normal_depth_m(flow, self.slope, self.manning_n)
        is_drowned = tailwater_elev_m - self.outlet_invert_m >= barrel.rise_m
        if (
            normal_m < critical_m
            and not is_drowned
            and (control == "inlet" or self._entry_m(flow, depth_m) is None)
        ):
            fast_m, _ = barrel.follow(
                flow, self.slope, self.manning_n, (critical_m, normal_m / 2), self.length_m
            )
            if barrel.force_m3(flow, fast_m) > barrel.force_m3(flow, depth_m):
                depth_m = fast_m
        return flow / barrel.area_m2(depth_m)

    def _with_losses(self, flow_m3s: float, depth_m: float) -> float:
        return depth_m + (1 + self.entrance.ke) * velocity_head_m(
            flow_m3s / self.barrel.area_m2(depth_m)
        )

    def _governing_entry_m(self, flow_m3s: float, tail_m: float) -> float | None:
        """`_entry_m` at this tailwater or at a lower one, whichever gives the higher headwater.

        Just above critical depth, the entrance loss falls faster than the depth rises; and a pool
        does not fall as its tailwater rises.
        """
        own_m, critical_m = self._entry_m(flow_m3s, tail_m), self.barrel.critical_depth_m(flow_m3s)
        headwater_m = partial(self._with_losses, flow_m3s)
        if own_m is None or tail_m <= critical_m or headwater_m(own_m) >= headwater_m(critical_m):
            return own_m
        return max(own_m, self._entry_m(flow_m3s, 0) or critical_m, key=headwater_m)

    def _entry_m(self, flow_m3s: float, tail_m: float) -> float | None:
        """Work up from the outlet. None if the flow turns critical before the inlet."""
        barrel, slope, manning_n = self.barrel, self.slope, self.manning_n
        rise_m, critical_m, left_m = barrel.rise_m, barrel.critical_depth_m(flow_m3s), self.length_m
        depth_m = max(tail_m, critical_m)
        gain = barrel.friction_slope(flow_m3s, rise_m, manning_n) - slope  # when it is full
        if depth_m >= rise_m:
            if (head_m := depth_m + gain * left_m) >= rise_m:
                return head_m
            left_m, depth_m = left_m + (depth_m - rise_m) / gain, rise_m
        just_under_m = min(depth_m, rise_m * (1 - 1e-9))
        if barrel.friction_slope(flow_m3s, just_under_m, manning_n) > slope:
            depth_m, left_m = barrel.follow(flow_m3s, slope, manning_n, (depth_m, rise_m), left_m)
            return depth_m + gain * left_m
        if depth_m <= critical_m:
            return None
        depth_m, left_m = barrel.follow(flow_m3s, slope, manning_n, (depth_m, critical_m), left_m)
        return None if left_m else depth_m

    def _held_m(self, flow_m3s: float, tail_m: float, inlet_m: float) -> float | None:
        """The headwater of a lesser flow that was under outlet control, if that is higher.

        HDS-5's two methods disagree where one takes over, and a pool does not fall as flow rises.
        """
        barrel, heads = self.barrel, np.zeros(len(self.barrel.depths_m))
        heads[1:] = (barrel.critical_m3s[1:] / barrel.areas_m2[1:]) ** 2 / (2 * GRAVITY)
        levels = barrel.depths_m + (1 + self.entrance.ke) * heads
        low, high = float(np.interp(inlet_m, levels, barrel.critical_m3s)), flow_m3s
        if low >= high or self._entry_m(low, tail_m) is None:
            return None
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (low, middle) if self._entry_m(middle, tail_m) is None else (middle, high)
        return self._with_losses(low, self._governing_entry_m(low, tail_m) or 0)
