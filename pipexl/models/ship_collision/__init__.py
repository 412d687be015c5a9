"""The annual frequency with which ships break a riser at a platform."""

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f107 import F107
from pipexl.graph import Model, ResultTable, Rows, Values, annual_frequency
from pipexl.models.parts import frequency
from pipexl.models.parts.ignition import ignition
from pipexl.models.parts.impact_capacity import range_labels
from pipexl.models.ship_collision.riser import RISER
from pipexl.models.ship_collision.traffic import PLATFORM_HITS

_ENERGY_CLASSES = [5, 15, 50, 100, 200]
"""Limits [MJ]. The standard names only 15, up to which a net helps."""
_FREQUENCIES = ("Platform hits (1/year)", "Riser hits (1/year)", "Failures (1/year)")


def _frequencies(q: Values) -> Array:
    platform = q.platform_hits * frequency.ratio(q.platform_frequency, q.platform_hits.sum(axis=-1))
    return np.column_stack([platform[0, 0], q.collisions[0, 0], q.ship_failures[0, 0]])


def _by_traffic(q: Values) -> Rows:
    factors = (
        q.ship_numbers,
        q.on_course,
        q.out_of_control,
        q.not_turned,
        q.riser_probabilities,
        q.ship_energies / 1e6,
    )
    body = np.column_stack([*(factor[0, 0] for factor in factors), _frequencies(q)]).tolist()
    rows = zip(q.vessels["description"], q.vessels["traffic"], body, strict=True)
    return [
        ("Description", "Traffic", "N", "P1", "P2", "P3", "Priser", "Energy (MJ)", *_FREQUENCIES),
        *((description or kind, kind, *numbers) for description, kind, numbers in rows),
        ("Total", *[""] * 7, *_frequencies(q).sum(axis=0)),
    ]


def _by_energy(q: Values) -> Rows:
    classes, frequencies = np.searchsorted(_ENERGY_CLASSES, q.ship_energies[0, 0] / 1e6), _frequencies(q)
    labels = range_labels(_ENERGY_CLASSES)
    return [
        ("Energy (MJ)", *_FREQUENCIES),
        *((label, *frequencies[classes == at].sum(axis=0)) for at, label in enumerate(labels)),
    ]


MODEL = Model(
    name="ship_collision",
    help="Annual frequency with which passing, random, supply and drifting ships break a riser",
    standard=F107,
    criterion=annual_frequency(),
    tables=(
        ResultTable(
            "by_traffic", "Each factor of eq. 18 and the energy, for each row of the traffic", _by_traffic, ("traffic",)
        ),
        ResultTable("by_energy", "Frequencies in each class of energy", _by_energy, ("energy",)),
    ),
    quantities=(*PLATFORM_HITS, *RISER, *ignition("failure_frequency"), *frequency.CRITERION),
)
