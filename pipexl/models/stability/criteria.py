"""Each criterion's utilisation ratio and required weight, and the one that `criterion` picks."""

from typing import Any

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f109 import F109, factors
from pipexl.graph import Evidence, Quantity, Values, choice, derived, given, valid_if
from pipexl.graph.quantity import Formula
from pipexl.models.parts import limit_state
from pipexl.models.stability import generalised
from pipexl.models.stability.combinations import COMBINATIONS
from pipexl.models.stability.seabed import friction

CRITERIA = {
    "lateral": "sliding, by absolute static stability",
    "lift": "lift, by absolute static stability",
    "no_breakout": "no break-out, which is half a diameter of displacement",
    "accumulated": "the allowed accumulated displacement",
    "vertical": "floating in water",
}


def _ratio(q: Values, load: Array, resistance: Array) -> Array:
    """A load below zero comes only from inputs that mean nothing, so it counts as failure."""
    ratio = limit_state.utilisation(q, load, resistance)
    return np.where(ratio >= 0, ratio, np.inf)


def _biased(q: Values, load: Array) -> Array:
    return _ratio(q, load, np.ones((1, 1)))


def _sliding_load(q: Values) -> Array:
    return q.gamma_sc * (q.horizontal_load + friction(q) * q.vertical_load)


def _ur_lateral(q: Values) -> Array:
    resistance = friction(q) * q.resting_weight + q.passive_resistance
    return _ratio(q, _sliding_load(q), np.where(q.resting_weight <= 0, 0, resistance))


def _weight_lateral(q: Values) -> Array:
    unresisted = _biased(q, _sliding_load(q)) - q.passive_resistance
    return np.where(unresisted <= 0, 0, unresisted / friction(q))


def _lift(q: Values) -> Array:
    return q.gamma_sc * q.vertical_load


def _generalised(parameter: str) -> Formula:
    def weight(q: Values) -> Array:
        from_curves = q.reference_load * q[parameter]
        if q.traced and np.any(q.current_weight > from_curves):
            reference = "current_weight, where it is over the weight from the standard's curves"
            q.cite(COMBINATIONS.reference(q, reference), Evidence.OURS)
        return np.maximum(from_curves, q.current_weight)

    return weight


def _enveloped(name: str, unit: str, help: str, formula: Formula, reference: str, **details: Any) -> Quantity:
    return derived(
        name, unit, help, COMBINATIONS.worst(name, formula, reference), reference, plausible=(0, np.inf), **details
    )


def _against_weight(criterion: str, load: Formula, written: str) -> tuple[Quantity, Quantity]:
    return (
        _enveloped(
            f"ur_{criterion}",
            "",
            f"UR for {CRITERIA[criterion]}",
            lambda q: _ratio(q, load(q), q.resting_weight),
            f"{F109}: {written} / ws",
            evidence=Evidence.TWO_SOURCES,
        ),
        _enveloped(
            f"required_weight_{criterion}",
            "N/m",
            f"Submerged weight needed for {CRITERIA[criterion]}",
            lambda q: _biased(q, load(q)),
            f"{F109}: {written}",
            evidence=Evidence.TWO_SOURCES,
        ),
    )


def _chosen(prefix: str) -> Formula:
    def formula(q: Values) -> Array:
        if q.criterion == "absolute":
            q.cite(f"the greater of {prefix}_lateral and {prefix}_lift, as criterion is absolute")
            return np.maximum(q[f"{prefix}_lateral"], q[f"{prefix}_lift"])
        q.cite(f"{prefix}_{q.criterion}, as criterion is {q.criterion}")
        return q[f"{prefix}_{q.criterion}"]

    return formula


QUANTITIES = (
    _enveloped(
        "ur_lateral",
        "",
        f"UR for {CRITERIA['lateral']}",
        _ur_lateral,
        f"{F109}: gamma_sc (Fy* + mu Fz*) / (mu ws + F_R)",
        evidence=Evidence.TWO_SOURCES,
    ),
    _enveloped(
        "required_weight_lateral",
        "N/m",
        f"Submerged weight needed for {CRITERIA['lateral']}, at the present penetration",
        _weight_lateral,
        "(gamma_sc (Fy* + mu Fz*) - F_R) / mu",
    ),
    *_against_weight("lift", _lift, "gamma_sc Fz*"),
    *_against_weight("no_breakout", _generalised("stable_parameter"), "0.5 rho D Us^2 L_stable"),
    *_against_weight("accumulated", _generalised("accumulated_parameter"), "0.5 rho D Us^2 L_Y"),
    _enveloped(
        "displacement",
        "m",
        "Lateral displacement in the storm; half a diameter stands for that or less",
        generalised.displacement,
        "0.5 D (L / L_stable)^(1 / slope)",
        checks=(
            valid_if(
                "displacement",
                lambda q: q.displacement <= 10 * q.hydrodynamic_diameter,
                "The displacement is over 10 diameters, where the curves are extrapolated and may set no bound at all.",
            ),
        ),
    ),
    given(
        "gamma_w",
        "",
        "Safety factor against floating",
        default=factors.GAMMA_W,
        plausible=(1, 3),
        reference=F109,
        evidence=Evidence.TWO_SOURCES,
        partial_factor=True,
    ),
    derived(
        "ur_vertical",
        "",
        f"UR for {CRITERIA['vertical']}",
        lambda q: _ratio(q, q.gamma_w, q.specific_gravity),
        f"{F109}: gamma_w over specific gravity",
        evidence=Evidence.TWO_SOURCES,
        plausible=(0, np.inf),
    ),
    derived(
        "required_weight_vertical",
        "N/m",
        f"Submerged weight needed against {CRITERIA['vertical']}",
        lambda q: (_biased(q, q.gamma_w) - 1) * q.displaced_mass * q.gravity,
        "(gamma_w - 1) times buoyancy",
    ),
    choice(
        "criterion",
        ("absolute", *CRITERIA),
        "The check that UR and POF mean; absolute is the worse of lateral and lift",
        default="absolute",
    ),
    derived(
        "required_weight",
        "N/m",
        "Submerged weight needed for the criterion, at the present diameter",
        _chosen("required_weight"),
        "as criterion picks",
    ),
    derived("ur", "", "Utilisation ratio", _chosen("ur"), "as criterion picks"),
)
