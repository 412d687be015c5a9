"""Cross-flow vibration drives the span in-line at twice its frequency, which is nearer a higher mode than the first.

The damage counts each in-line mode with the cross-flow mode of its own number. Where this other pairing could decide
the answer, there is no pass.
"""

import numpy as np

from pipexl.arrays import Array, Mask
from pipexl.codes.rp_f105 import fatigue
from pipexl.codes.rp_f105.damage_bound import DamageBound
from pipexl.graph import Values, withhold_unless
from pipexl.models.free_span import current, damage, higher_modes
from pipexl.models.free_span.response import in_mode, long_term_curves
from pipexl.models.free_span.sea_states import by_state
from pipexl.models.parts.limit_state import any_given

_FIXING_THE_DAMAGE = ("inline_fatigue_life", "crossflow_fatigue_life", "fatigue_life", "fatigue_damage")


def _driven_unit_stress(q: Values, frequency: Array) -> Array:
    """Of the in-line mode that is nearest this frequency; 0 if that is the first, which is counted already."""
    stress, nearest = np.zeros((1, 1)), np.abs(q.inline_frequency - frequency)
    for mode in higher_modes.counted(q)[1:]:
        distance = np.abs(higher_modes.frequency(q, "inline", mode) - frequency)
        is_nearer = (distance < nearest) & (q.counted_modes >= mode)
        stress = np.where(is_nearer, higher_modes.unit_stress(q, "inline", mode), stress)
        nearest = np.where(is_nearer, distance, nearest)
    return stress


def _holds_with_it(q: Values) -> Mask | bool:
    if q.random or q.viv_direction != "both" or any_given(q, *_FIXING_THE_DAMAGE) or not (q.ur <= 1).any():
        return True
    frequency = 2 * q.crossflow_frequency
    ratio = q.induced_inline_ratio * _driven_unit_stress(q, frequency) / q.crossflow_unit_stress
    slopes = damage.slopes(q)
    slopes = slopes._replace(knee_stress=slopes.knee_stress / np.maximum(np.abs(ratio), 1e-6))
    response, climate = in_mode(q, long_term_curves(q, "crossflow"), 1), current.at_pipe(q)
    per_rate = q.ur * q.fatigue_life * frequency / damage.cycles_at_knee(q)
    weight = by_state(q.state_shares) * per_rate
    most = weight * DamageBound(response, climate, slopes).of(response)
    if not (in_doubt := (q.ur <= 1) & (most.sum(axis=0) > 1)).any():
        return True
    driven = (weight * fatigue.mean_damage(response, climate, slopes, (most > 0) & in_doubt)).sum(axis=0)
    return ~(in_doubt & (driven > 1))


NO_DRIVEN_MODE_DECIDES = withhold_unless(
    "driven_mode",
    _holds_with_it,
    "Cross-flow vibration may drive a higher in-line mode at twice its frequency, which UR leaves out and which alone "
    "would use up the allowed damage. Shorten the span, or analyse it with several modes together.",
)
