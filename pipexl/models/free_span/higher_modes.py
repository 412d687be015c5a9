"""The second and higher modes: their frequencies and unit stresses, from those of the first."""

from operator import itemgetter

import numpy as np

from pipexl.arrays import Array, Mask
from pipexl.codes.rp_f105 import higher_modes
from pipexl.codes.rp_f105.higher_modes import COUNTED
from pipexl.graph import Evidence, Quantity, Values, derived, given, refuse_unless
from pipexl.models.free_span.modes import DIRECTIONS, fatigue_factor
from pipexl.models.parts.optional import availability

_BEAM = "that of the first mode, times the ratio in a straight beam under this axial force"
_AVAILABLE = {
    direction: availability(f"has_{direction}_beam", "Whether the span's shape is known", itemgetter(read))
    for direction, read in (("inline", "inline_force_ratio"), ("crossflow", "crossflow_force_ratio"))
}


def frequency(q: Values, direction: str, mode: int) -> Array:
    return q[f"{direction}_frequency" + f"_{mode}" * (mode > 1)]


def unit_stress(q: Values, direction: str, mode: int) -> Array:
    return q[f"{direction}_unit_stress" + f"_{mode}" * (mode > 1)]


def counted(q: Values) -> range:
    """The modes that any case counts."""
    return range(1, int(min(max(np.fmax.reduce(q.counted_modes, axis=None), 1), COUNTED)) + 1)


def _has_beam(q: Values, direction: str) -> bool:
    """A finite-element frequency may come with no span length or axial force."""
    return not q.is_given(f"{direction}_frequency") or _AVAILABLE[direction][1](q)


def _force_ratio(q: Values, direction: str) -> Array:
    if _has_beam(q, direction):
        return q[f"{direction}_force_ratio"]
    q.cite("that of the first mode, times the ratio in a straight beam with no axial force")
    return np.zeros((1, 1))


def _frequency(q: Values, direction: str, mode: int) -> Array:
    first = q[f"{direction}_frequency"]
    if mode == 2 and q.is_given("frequency_ratio"):
        q.cite("frequency_ratio times that of the first mode")
        return q.frequency_ratio * first
    force_ratio = _force_ratio(q, direction)
    if direction == "crossflow" and _has_beam(q, direction):  # sag stiffens the first mode alone
        first = first * np.sqrt(np.fmax((1 + force_ratio) / (1 + force_ratio + q.span_c3 * q.sag_ratio**2), 0))
    return first * higher_modes.frequency_ratio(mode, force_ratio, pinned=q.span_ends == "pinned")


def _unit_stress(q: Values, direction: str, mode: int) -> Array:
    ratio = higher_modes.stress_ratio(mode, _force_ratio(q, direction), pinned=q.span_ends == "pinned")
    return q[f"{direction}_unit_stress"] * ratio


def _mode(direction: str, words: str, mode: int) -> tuple[Quantity, ...]:
    return (
        derived(
            f"{direction}_frequency_{mode}",
            "Hz",
            f"Natural frequency of {words} mode {mode}",
            lambda q: _frequency(q, direction, mode),
            _BEAM + (", and without the sag" if direction == "crossflow" else ""),
            evidence=Evidence.OURS,
            plausible=(1e-3, 1e4),
            role="strength",
        ),
        derived(
            f"{direction}_unit_stress_{mode}",
            "MPa",
            f"Stress amplitude when {words} mode {mode} swings by one diameter",
            lambda q: _unit_stress(q, direction, mode),
            _BEAM,
            evidence=Evidence.OURS,
            plausible=(0.1, 1e7),
            role="load",
        ),
    )[: 1 + (mode <= COUNTED)]


def is_at_rest(q: Values, mode: int, current: Array, wave_velocity: Array) -> Mask:
    """Whether this flow [m/s] is short of the mode's onset in both directions. A buckled span has no modes."""
    scale = q.hydrodynamic_diameter / fatigue_factor(q, "gamma_frequency")
    inline, crossflow = (frequency(q, direction, mode) * scale for direction in DIRECTIONS)
    # In-line vibration needs the current to be half of the flow.
    moves_inline = current + np.minimum(wave_velocity, current) > q.inline_onset * inline
    moves_across = current + wave_velocity > np.minimum(q.crossflow_onset, 2) * crossflow
    return ~((moves_inline | moves_across) & (inline > 0) & (crossflow > 0))


def uncounted_are_at_rest(q: Values, current: Array, wave_velocity: Array) -> Mask:
    at_rest = np.ones((1, 1), dtype=bool)
    for mode in counted(q):
        if (is_last := q.counted_modes == mode).any():
            at_rest = at_rest & (~is_last | is_at_rest(q, mode + 1, current, wave_velocity))
    return at_rest


HIGHER_MODES = (
    given(
        "counted_modes",
        "",
        "Number of modes counted in each direction",
        default=COUNTED,
        plausible=(1, COUNTED),
        checks=(refuse_unless(lambda q: q.counted_modes % 1 == 0, "Modes are counted whole. Give 1, 2, 3 or 4."),),
    ),
    *(quantity for quantity, _ in _AVAILABLE.values()),
    *(
        quantity
        for direction, words in DIRECTIONS.items()
        for mode in range(2, COUNTED + 2)
        for quantity in _mode(direction, words, mode)
    ),
)
