"""The Processing algorithms."""

from .atlas import Atlas
from .earlier import Characterize, Peaks, SoilLoss
from .fresh import Crossings, Delineate, PeakFlows, RunStudy, SaveStudy
from .records import Frequency, Gauge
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
    SoilLoss,
    Frequency,
    Gauge,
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
