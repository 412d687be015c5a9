"""From the stress ranges to the fatigue life, by an S-N curve and Miner's sum."""

from operator import attrgetter

import numpy as np

from pipexl.arrays import Array
from pipexl.codes.rp_c203 import C203, sn_curves
from pipexl.codes.rp_f105 import F105
from pipexl.graph import Evidence, Quantity, Values, choice, derived, given
from pipexl.models.free_span import damage, wave_forces
from pipexl.models.free_span.modes import DIRECTIONS
from pipexl.models.free_span.screening import NOTHING_LEFT_OUT
from pipexl.units import YEAR

# A cell cannot hold the infinite life of a span that never moves.
_LONGEST_LIFE = 1e250 * YEAR


def _of_curve(field: str, help: str, plausible: tuple[float, float]) -> Quantity:
    def formula(q: Values) -> float:
        if q.sn_environment == "free corrosion":
            q.cite(f"{C203}: by sn_curve, in free corrosion", Evidence.ONE_SOURCE)
        return attrgetter(field)(sn_curves.curve(q.sn_curve, q.sn_environment))

    return derived(
        f"sn_{field}",
        "",
        help,
        formula,
        f"{C203}: by sn_curve and sn_environment",
        evidence=Evidence.TWO_SOURCES,
        plausible=plausible,
        role="strength",
    )


_CURVE = (
    choice("sn_curve", sn_curves.CURVES, "S-N curve; girth welds are commonly F1 at the root and D at the cap"),
    choice(
        "sn_environment",
        sn_curves.ENVIRONMENTS,
        "What surrounds the weld",
        default="cathodic protection",
        synonyms={"CP": "cathodic protection", "seawater CP": "cathodic protection"},
    ),
    _of_curve("m1", "Slope of the S-N curve above its knee", (2, 10)),
    _of_curve("log_a1", "Intercept of the S-N curve above its knee, for a stress range in MPa", (8, 30)),
    _of_curve("m2", "Slope of the S-N curve below its knee", (2, 10)),
    _of_curve("knee_cycles", "Cycles to failure at the knee", (1e4, 1e10)),
    _of_curve("thickness_exponent", "Exponent of the thickness effect", (0, 0.5)),
    derived(
        "sn_knee_stress",
        "MPa",
        "Stress range at the knee",
        lambda q: sn_curves.knee_stress(q.sn_m1, q.sn_log_a1, q.sn_knee_cycles),
        "where the first slope reaches sn_knee_cycles, and the second starts",
        plausible=(1, 2000),
        role="strength",
    ),
    given(
        "sn_offset",
        "",
        "log10 N above the design curve. Tests scatter about a Mean of 0.4 with an SD of 0.2; keep the Value at 0",
        default=0,
        plausible=(-2, 2),
        role="strength",
    ),
    given(
        "stress_concentration_factor",
        "",
        "Stress at the weld over the nominal stress, as from misalignment",
        default=1,
        plausible=(0.5, 10),
        aliases=("scf",),
        role="load",
    ),
    derived(
        "thickness_factor",
        "",
        "What the thickness effect multiplies the stress range by",
        lambda q: sn_curves.thickness_factor(q.wall_thickness, q.sn_thickness_exponent),
        f"{C203}: (t / 25 mm)^k, and at least 1",
        evidence=Evidence.ONE_SOURCE,
        plausible=(1, 3),
    ),
)


def _life_of(q: Values, direction: str, rate: Array) -> Array:
    return np.where(q[f"{direction}_frequency"] > 0, np.minimum(damage.cycles_at_knee(q) / rate, _LONGEST_LIFE), 0)


def _in_strongest_waves(q: Values, name: str) -> Array | float:
    if not damage.counts_wave_forces(q):
        return q.wave_velocity * q.wave_period * q.effective_mass * np.nan
    flow = damage.long_term_flow(q)
    return wave_forces.of_strongest(getattr(wave_forces.coefficients(q, flow), name), flow.wave_velocity)


_WAVE_FORCES = (
    *wave_forces.quantities(
        lambda q: _in_strongest_waves(q, "drag"), lambda q: _in_strongest_waves(q, "inertia"), "the strongest waves"
    ),
    damage.HAS_MASS,
    choice(
        "rainflow_correction",
        ("yes", "no"),
        "Whether the damage of direct wave forces is lowered for its bandwidth",
        formula=lambda q: "yes" if q.factors == "code" else "no",
        reference="Wirsching and Light's, in the code check. The POF leaves it out, as simulation finds it unsafe",
        evidence=Evidence.RECALLED,
    ),
    derived(
        "state_force_rates",
        "",
        "Damage of direct wave forces in each sea state",
        lambda q: np.moveaxis(damage.wave_force_rates(q), 0, 2),
        internal=True,
    ),
    derived(
        "wave_force_share",
        "",
        "Damage of direct wave forces alone, over the in-line damage",
        lambda q: q.state_force_rates.sum(axis=-1) * q.inline_fatigue_life / damage.cycles_at_knee(q),
        "inline_fatigue_life over the life under wave forces alone",
    ),
)
_LIFE_REFERENCES = {
    "inline": "in each sea state, the larger of the damage of direct wave forces and that of vibration; the latter is ",
    "crossflow": "the damage in each sea state is ",
}


def _life(name: str, words: str) -> tuple[Quantity, ...]:
    def cycles(q: Values) -> Array:
        stress = q[f"{name}_stress_range"]
        return 10**q.sn_offset * sn_curves.cycles_to_failure(
            stress, q.sn_m1, q.sn_m2, damage.slopes(q).knee_stress, q.sn_knee_cycles
        )

    return (
        derived(
            f"{name}_cycles_to_failure",
            "",
            f"N at {name}_stress_range, for a spot check",
            cycles,
            f"{C203}: log N = log a - m log S",
            evidence=Evidence.TWO_SOURCES,
        ),
        derived(
            f"{name}_fatigue_life",
            "year",
            f"Time in which {words} motion brings Miner's sum to 1; 1e250 where the span never moves",
            lambda q: _life_of(q, name, damage.inline_damage(q) if name == "inline" else damage.crossflow_damage(q)),
            f"{F105}: {_LIFE_REFERENCES[name]}frequency / N(stress range), summed over modes and the current",
            evidence=Evidence.ONE_SOURCE,
            plausible=(0, 1e250),
            role="strength",
        ),
    )


def _fatigue_life(q: Values) -> Array:
    if q.viv_direction == "both":
        inline = q.inline_fatigue_life
        if q.traced or q.is_given("crossflow_fatigue_life"):
            return np.minimum(inline, q.crossflow_fatigue_life)
        return np.minimum(
            inline, _life_of(q, "crossflow", damage.crossflow_damage(q, damage.cycles_at_knee(q) / inline))
        )
    q.cite(f"the {q.viv_direction} life alone, as viv_direction asks", Evidence.OURS)
    return q.inline_fatigue_life if q.viv_direction == "in-line" else q.crossflow_fatigue_life


LIFE = (
    *_CURVE,
    *_WAVE_FORCES,
    *(quantity for name, words in DIRECTIONS.items() for quantity in _life(name, words)),
    choice("viv_direction", ("both", *DIRECTIONS.values()), "Which vibration is counted", default="both"),
    derived(
        "fatigue_life",
        "year",
        "Time in which Miner's sum reaches 1",
        _fatigue_life,
        f"{F105}: the shorter of the in-line and cross-flow lives",
        evidence=Evidence.WEAK,
        plausible=(0, 1e250),
        role="strength",
        checks=NOTHING_LEFT_OUT,
    ),
)
