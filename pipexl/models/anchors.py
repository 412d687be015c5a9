"""Anchors and their chains: the standard's generic frequencies, times the exposure that the user judges."""

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f107 import F107
from pipexl.graph import Evidence, Model, Quantity, ResultTable, Rows, Values, annual_frequency, derived, given
from pipexl.models.parts import frequency, operation
from pipexl.models.parts.f107_default import f107_default
from pipexl.models.parts.limit_state import any_given
from pipexl.models.parts.ship_anchors import PENETRATION, by_anchor

# Each hazard's label, events and probability of failure in one event.
_HAZARDS = (
    ("Broken anchor chain", "chain_breaks", "chain_failure_probability"),
    ("Drifting rig", "rig_drifts", "drag_failure_probability"),
    ("Dropped or emergency anchor", "anchorings", "anchoring_failure_probability"),
)


def _probability(q: Values, events: str, name: str) -> Array:
    """Of failure in one event. A hazard that never happens needs none."""
    if events == "anchorings" and any_given(q, "ship_anchors", "reach_probability", "burial_depth"):
        return q.reach_probability * (q[name] if q.is_given(name) else 1)
    return q[name] if q.is_given(name) or np.any(q[events]) else np.zeros((1, 1))


def _failures(q: Values) -> Array:
    return sum((q[events] * _probability(q, events, name) for _, events, name in _HAZARDS), np.zeros((1, 1)))


def _by_hazard(q: Values) -> Rows:
    rows = [(label, q[events].item(), _probability(q, events, name).item()) for label, events, name in _HAZARDS]
    return [
        ("Hazard", "Events", "Probability of failure", "Failure frequency (1/year)"),
        *((*row, frequency.bias(q).item() * row[1] * row[2]) for row in rows),
        ("Total", "", "", q.failure_frequency.item()),
    ]


def _by_anchor(q: Values) -> Rows:
    _, events, name = _HAZARDS[-1]
    return by_anchor(q, (frequency.bias(q) * q[events] * _probability(q, events, name)).item())


def _generic(name: str, help: str, default: float, section: str) -> Quantity:
    return f107_default(name, "1/year", help, default, (0, 10), section, role="load")


def _events(name: str, help: str, rate: str, section: str) -> Quantity:
    def formula(q: Values) -> Array:
        return q[rate] * operation.share_of_year(q) * (q.exposed_chains if name == "chain_breaks" else 1)

    return derived(name, "", help, formula, f"{F107} {section}", evidence=Evidence.STANDARD, plausible=(0, 1e3))


MODEL = Model(
    name="anchors",
    help="Frequency of failure from a rig's broken chains, a drifting rig, and dropped or emergency anchors",
    standard=F107,
    criterion=annual_frequency(basis=operation.BASIS),
    reported=("equivalent_frequency",),
    tables=(
        ResultTable("by_hazard", "Events and failures from each hazard", _by_hazard),
        ResultTable("by_anchor", "For each class of ship, the anchors that reach the line", _by_anchor),
    ),
    quantities=(
        _generic("chain_breakage_rate", "Breakages of one anchor chain", 0.01, "5.7.1"),
        given(
            "exposed_chains", "", "Anchor chains that pass over the line; a rig has about 8 in all", plausible=(0, 50)
        ),
        _events("chain_breaks", "Breakages of those chains during the operation", "chain_breakage_rate", "5.7.1"),
        given(
            "chain_failure_probability", "", "Probability that such a breakage makes the line fail", plausible=(0, 1)
        ),
        _generic("rig_drift_rate", "Times that a rig drifts off", 6.4e-3, "5.7.2"),
        _events("rig_drifts", "Times that the rig drifts off during the operation", "rig_drift_rate", "5.7.2"),
        given("drag_failure_probability", "", "Probability that a drifting rig makes the line fail", plausible=(0, 1)),
        given(
            "anchoring_rate",
            "1/year",
            "Anchors dropped near the line, by mishap or in an emergency. F107 has no figure",
            default=0,
            plausible=(0, 1e3),
            role="load",
        ),
        _events("anchorings", "Anchors dropped during the operation", "anchoring_rate", "5.7.3"),
        given(
            "anchoring_failure_probability",
            "",
            "Probability that such an anchor makes the line fail; with ship anchors, once it reaches it (blank: 1)",
            plausible=(0, 1),
        ),
        *PENETRATION,
        *operation.failures(_failures, "events times probability of failure; see the table by_hazard"),
    ),
)
