"""Past lock-in the damage can fall with length. A span gets no pass for that, as it may shorten or have grown."""

from operator import itemgetter

import numpy as np

from pipexl.arrays import Mask
from pipexl.graph import Values, withhold_unless
from pipexl.graph.numbers import untraced
from pipexl.models.free_span import higher_modes
from pipexl.models.parts.limit_state import any_given

_SHARES_OF_LENGTH = np.linspace(0.5, 0.98, 17)
_FIXING_THE_RESPONSE = ("inline_frequency", "crossflow_frequency", "fatigue_life", "fatigue_damage")


def _no_shorter_span_fails(q: Values) -> Mask | bool:
    if q.random or not q.is_given("span_length") or any_given(q, *_FIXING_THE_RESPONSE):
        return True
    # Until the 100-year flow is twice that of the onset, the damage only grows with length.
    is_early = higher_modes.is_at_rest(q, 1, q.screening_current / 2, q.screening_wave_velocity / 2)
    in_doubt = (q.ur <= 1) & ~is_early & (q.span_length < 140 * q.outer_diameter)
    if not (cases := np.flatnonzero(in_doubt)).size:
        return True
    given = {
        name: value[cases] if isinstance(value, np.ndarray) and len(value) > 1 else value
        for name, value in q.given.items()
    }
    length = q.source(q.quantity("span_length").name)
    shorter = untraced(q.model, given | {length: given[length] * _SHARES_OF_LENGTH}, q.factors)
    holds = np.ones(in_doubt.shape, dtype=bool)
    holds[cases, 0] = ~(shorter.run(itemgetter(q.quantity("ur").name)) > 1).any(axis=-1)
    return holds


NO_SHORTER_SPAN_FAILS = withhold_unless(
    "shorter_span",
    _no_shorter_span_fails,
    "A shorter span fails, and this one holds only because it is past lock-in. Keep to the allowable span.",
)
