"""How far water has run over the land when it reaches each cell."""

import numpy as np
from numpy.typing import NDArray

from hydrogeo.terrain.d8 import EXIT, NODATA
from hydrogeo.terrain.kernels import Cells, Codes, Floats, Heights, kernel
from hydrogeo.terrain.routing import Flow

_DONE = 255


def slope_lengths_m(flow: Flow, channel_area_ha: float) -> Heights:
    """The longest way down to each cell from a divide or a channel; NaN in a channel."""
    grid = flow.dem.grid
    is_channel = flow.counts >= grid.count_for(channel_area_ha)
    for cut in (*flow.edits.culverts, *flow.edits.channels):
        is_channel.ravel()[cut.cells] = True
    lengths = _lengths(flow.directions.ravel(), flow.offsets, grid.steps_m, is_channel.ravel())
    return lengths.reshape(grid.shape)


def steps_across_m(flow: Flow, cells: Cells) -> Floats:
    """The length of the flow's way through each cell."""
    grid, codes = flow.dem.grid, flow.directions.ravel()[cells]
    return grid.steps_m[cells // grid.shape[1], np.where(codes < EXIT, codes, 0)]


@kernel
def _lengths(
    codes: Codes, offsets: Cells, steps_m: Floats, is_channel: NDArray[np.bool_]
) -> Heights:
    lengths, waiting = np.zeros(len(codes), np.float32), np.zeros(len(codes), np.uint8)
    for cell in range(len(codes)):
        if is_channel[cell] or codes[cell] == NODATA:
            lengths[cell] = np.nan
        elif codes[cell] < EXIT:
            waiting[cell + offsets[codes[cell]]] += 1
    for start in range(len(codes)):
        cell = start
        while waiting[cell] == 0 and codes[cell] < EXIT and not is_channel[cell]:
            below = cell + offsets[codes[cell]]
            waiting[cell] = _DONE
            waiting[below] -= 1
            reached = lengths[cell] + steps_m[cell // offsets[2], codes[cell]]
            if reached > lengths[below]:
                lengths[below] = reached
            cell = below
    return lengths
