"""The factors of the Universal Soil Loss Equation. Numbers in, numbers out."""

from hydrogeo.erosion.factors import fournier_r, nomograph_k, slope_factor

__all__ = ["fournier_r", "nomograph_k", "slope_factor"]
