from dataclasses import dataclass

import numpy as np


@dataclass
class Comparison:
    title: str
    pairs: list  # ours, theirs
    allowed: float
    unit: str  # % is of theirs
    is_missed: bool = False  # and the manual says why

    @property
    def worst(self):
        ours, theirs = np.transpose(self.pairs)
        return np.abs(100 * (ours / theirs - 1) if self.unit == "%" else ours - theirs).max()
