"""The groups of interacting defects that a listing's row is in, each as one defect. They lie along a last axis."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_f101 import RP_F101, defect
from pipexl.graph import Evidence, Quantity, Values, choice, derived, given, withhold_unless
from pipexl.models.corrosion import resistance
from pipexl.models.corrosion.defect import depth_and_rate, length_and_rate
from pipexl.models.corrosion.neighbours import SCATTERED
from pipexl.models.parts import wall_resistance


def has_groups(q: Values) -> bool:
    return "defect_groups" in q.given


def _beyond_listed(q: Values) -> Array:
    """How much longer the row's own defect is in this sample."""
    groups, (length, rate) = q.defect_groups, length_and_rate(q)
    more_rate = np.maximum(rate, 0)[..., None] - groups["own_length_rate"]
    return np.maximum(length, 0)[..., None] - groups["own_length"] + more_rate * q.years[..., None]


def _unless_given(name: str, formula: Callable[[Values], Array]) -> Callable[[Values], Array]:
    """A figure that is given for the weakest group holds for them all."""
    return lambda q: q[name][..., None] if q.is_given(name) else formula(q)


def _lengths(q: Values) -> Array:
    return q.defect_groups["length"] + q.defect_groups["length_rate"] * q.years[..., None] + _beyond_listed(q)


def _shares(q: Values) -> Array:
    covered = q.defect_groups["covered"] + q.defect_groups["covered_rate"] * q.years[..., None] + _beyond_listed(q)
    return np.where(covered < q.group_lengths, covered / q.group_lengths, 1)


def _depth_ratios(q: Values) -> Array:
    groups = q.defect_groups

    def mean(name: str, own: Array) -> Array:
        if q.random:
            return np.maximum(groups[f"{name}_offset"] + groups[f"{name}_slope"] * own[..., None], 0)
        return np.maximum(groups[f"{name}_excess"] + own[..., None], 0)

    depth, rate = map(mean, SCATTERED, depth_and_rate(q))
    return (depth + rate * q.years[..., None]) * q.group_shares / q.wall_thickness[..., None]


def _sizing_sds(q: Values) -> Array:
    groups, years, wall = q.defect_groups, q.years[..., None], q.wall_thickness[..., None]
    return q.group_shares * defect.grown_sizing_sd(groups["sizing_sd"], groups["rate_sd"], years, wall)


def resistances(q: Values, depth_ratios: Array) -> Array:
    """Infinite for a group whose defects have not yet grown close enough."""
    diameter, wall, strength = (q[name][..., None] for name in ("outer_diameter", "wall_thickness", "tensile_strength"))
    if q.factors == "code" or q.is_given("epsilon_d"):
        epsilon = q.epsilon_d[..., None] if q.is_given("epsilon_d") else defect.depth_fractile(q.group_sizing_sds)
        depth_ratios = depth_ratios + epsilon * q.group_sizing_sds
    if q.is_given("gamma_d"):
        depth_ratios = depth_ratios * q.gamma_d[..., None]
    elif q.factors == "code":
        depth_ratios = depth_ratios * defect.depth_factor(q.safety_class, q.group_sizing_sds)
    factor = defect.length_factor(diameter, wall, q.group_lengths)
    held = q.corrosion_gamma_m[..., None] * defect.failure_pressure(diameter, wall, strength, depth_ratios, factor)
    return np.where(q.years[..., None] >= q.defect_groups["onset"], held, np.inf)


def _of_weakest(
    name: str, unit: str, help: str, of_each: Callable[[Values], Array], alone: str | float, reference: str
) -> Quantity:
    def formula(q: Values) -> Array | float:
        own = q[alone] if isinstance(alone, str) else alone
        if not has_groups(q):
            q.cite("the defect's own, as it is in no group")
            return own
        values, held = np.broadcast_arrays(of_each(q), q.group_resistances)
        weakest = np.take_along_axis(values, held.argmin(axis=-1)[..., None], axis=-1)[..., 0]
        return np.where(np.isinf(held.min(axis=-1)), own, weakest)

    return derived(name, unit, help, formula, f"{RP_F101}: {reference}", evidence=Evidence.ONE_SOURCE)


def _group_resistance(q: Values) -> Array:
    if not has_groups(q):
        q.cite("the defect's own, as it is in no group")
        return q.single_resistance
    if q.traced:
        q["group_size"], q["group_length"], q["group_depth_ratio"], q["group_sizing_sd"]  # for the trace
    weakest = q.group_resistances.min(axis=-1)
    return np.where(np.isinf(weakest), q.single_resistance, weakest)


def _is_flagged(q: Values, flag: str) -> bool:
    return flag in q.given


def _is_in_a_system(q: Values) -> bool:
    return bool(q.model.members)


CHECKS = (
    withhold_unless(
        "interaction",
        lambda q: q.interaction == "yes" or not _is_flagged(q, "near_row"),
        'Another defect of the list is close enough to interact with this one. Add "interaction", "yes".',
    ),
    withhold_unless(
        "interaction",
        lambda q: q.interaction == "no" or not _is_flagged(q, "unplaced_row"),
        "The row has no position, so its neighbours are unknown. Give defect_position, or set interaction to no.",
    ),
    withhold_unless(
        "interaction",
        lambda q: q.interaction == "no" or not _is_flagged(q, "unread_neighbour"),
        "A row that is close enough to interact with this one is other damage, such as a dent, or cannot be "
        "calculated. Mend that row, or assess the two together elsewhere.",
    ),
    withhold_unless(
        "interaction",
        lambda q: not (_is_in_a_system(q) and q.is_given("defect_position")),
        "A system takes each defect alone. Calculate the list with corrosion by itself.",
    ),
    withhold_unless(
        "interaction_scatter",
        lambda q: not (has_groups(q) and q.random) or ~(q.defect_groups["lacks_scatter"] > 0).any(axis=-1),
        "The POF leaves out the scatter of its neighbours, as this row's depth or growth has none. Give it an SD.",
    ),
    withhold_unless(
        "interaction_under_compression",
        lambda q: not (has_groups(q) and resistance.has_axial_stress(q)) or (q.group_size == 1) | (q.axial_stress >= 0),
        "RP-F101 has no method for interacting defects under axial compression, so the group carries pressure alone.",
    ),
)

GROUPS = (
    choice(
        "interaction",
        ("no", "yes"),
        "Whether a listing's defects that lie close together are assessed as groups too",
        default="no",
        synonyms={"on": "yes", "off": "no", "true": "yes", "false": "no"},
    ),
    given("defect_groups", "", "The groups that may govern this row", internal=True),
    given("near_row", "", "Given if another row is close enough to interact", internal=True),
    given("unplaced_row", "", "Given for a listing's row that has no position", internal=True),
    given("unread_neighbour", "", "Given if a row that is close enough to interact has a fault", internal=True),
    derived("group_lengths", "mm", "Each group's length", _unless_given("group_length", _lengths), internal=True),
    derived("group_shares", "", "The share of it that its defects cover", _shares, internal=True),
    derived("group_depth_ratios", "", "Its d/t", _unless_given("group_depth_ratio", _depth_ratios), internal=True),
    derived("group_sizing_sds", "", "The SD of its d/t", _unless_given("group_sizing_sd", _sizing_sds), internal=True),
    derived(
        "group_resistances", "MPa", "Its resistance", lambda q: resistances(q, q.group_depth_ratios), internal=True
    ),
    replace(
        _of_weakest(
            "group_size",
            "",
            "Number of defects in the weakest group that this one is in",
            lambda q: q.defect_groups["size"],
            1.0,
            "neighbours are less than 2 sqrt(D t) apart along the pipe, and 360 sqrt(t/D) degrees round it",
        ),
        evidence=Evidence.RECALLED,
    ),
    _of_weakest(
        "group_length", "mm", "Its length", lambda q: q.group_lengths, "grown_length", "the lengths plus the gaps"
    ),
    _of_weakest(
        "group_depth_ratio", "", "Its d/t", lambda q: q.group_depth_ratios, "depth_ratio", "sum(d/t l) / group_length"
    ),
    _of_weakest(
        "group_sizing_sd",
        "",
        "Standard deviation of its d/t",
        lambda q: q.group_sizing_sds,
        "grown_sizing_sd",
        "sum(grown_sizing_sd l) / group_length",
    ),
    derived(
        "group_resistance",
        "MPa",
        "Overpressure that the check allows for that group",
        _group_resistance,
        f"{RP_F101}: p_corr of one defect with the group's length, depth and SD, and the factors for that SD",
        evidence=Evidence.ONE_SOURCE,
        plausible=wall_resistance.ANY_RESISTANCE,
        role="strength",
    ),
)
