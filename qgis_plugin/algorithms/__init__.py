"""The Processing algorithms."""

from .atlas import Atlas
from .earlier import Characterize, Peaks
from .fresh import Crossings, Delineate, PeakFlows, RunStudy, SaveStudy
from .report import Report
from .sample import Sample
from .setup import Setup
from .structures import Channels, Culverts, Drains, Ponds
from .tables import Deck, Reconcile

ALGORITHMS = (
    PeakFlows,
    Report,
    Crossings,
    Delineate,
    Characterize,
    Peaks,
    Culverts,
    Channels,
    Ponds,
    Drains,
    RunStudy,
    SaveStudy,
    Deck,
    Reconcile,
    Atlas,
    Sample,
    Setup,
)
