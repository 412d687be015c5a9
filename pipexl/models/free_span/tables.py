"""What a checker needs to follow a span's damage: by current, by mode and by sea state."""

from typing import Any

import numpy as np

from pipexl.arrays import Array
from pipexl.graph import ResultTable, Rows, Values
from pipexl.models.free_span import current, damage, higher_modes, response, wave_forces
from pipexl.models.free_span.modes import DIRECTIONS
from pipexl.models.free_span.sea_states import by_state
from pipexl.units import YEAR


def _rows(columns: dict[str, Any]) -> Rows:
    """A short column, and a number that is not finite, leave blanks."""
    cells = [np.ravel(column).tolist() for column in columns.values()]
    rows = ([each[at] if at < len(each) else "" for each in cells] for at in range(max(map(len, cells))))
    return [tuple(columns), *([c if isinstance(c, str) or np.isfinite(c) else "" for c in row] for row in rows)]


def _response_table(q: Values) -> Rows:
    currents = q.screening_current * np.linspace(0, 1.25, 51)
    columns = {
        "Current at the pipe (m/s)": currents,
        "Share of time above": np.exp(-current.at_pipe(q).rarity(currents)),
    }
    for name, words in DIRECTIONS.items():
        columns[f"{words.capitalize()} reduced velocity"] = response.reduced_velocity(q, name, currents)
        columns[f"{words.capitalize()} stress range (MPa)"] = response.stress_range(q, name, currents) / 1e6
    return _rows(columns)


def _in_a_year(q: Values, rates: Array) -> Array:
    return rates * YEAR / damage.cycles_at_knee(q)


def _by_mode_and_state(q: Values, direction: str) -> Array:
    rates = damage.Vibration(q, direction).rates(np.zeros(()), np.ones((), dtype=bool))
    return _in_a_year(q, np.array(list(rates)))


def _modes_table(q: Values) -> Rows:
    columns: dict[str, Any] = {"Mode": (modes := higher_modes.counted(q))}
    for name, words in DIRECTIONS.items():
        words = words.capitalize()
        columns[f"{words} frequency (Hz)"] = [higher_modes.frequency(q, name, mode) for mode in modes]
        columns[f"{words} unit stress (MPa)"] = [higher_modes.unit_stress(q, name, mode) / 1e6 for mode in modes]
        columns[f"{words} VIV damage a year"] = _by_mode_and_state(q, name).sum(axis=1)
    return _rows(columns)


def _damage_table(q: Values) -> Rows:
    shares, has_table = q.state_shares.ravel(), q.is_given("sea_states")
    names = [f"Row {row}" for row in q.sea_states.rows] if has_table else ["Waves"] * bool(q.state_velocities.any())
    columns: dict[str, Any] = {
        "Sea state": [*names, "Calm", "Calm"][: len(shares)],
        "Share of time": shares,
        "Wave velocity (m/s)": q.state_velocities,
    }
    working: list[Any] = [()] * 5
    if damage.counts_wave_forces(q):
        used = wave_forces.coefficients(q, flow := damage.long_term_flow(q))
        stress = wave_forces.stress(q, flow, used)
        working = [*used, stress.deviation / 1e6, stress.frequency]
    columns |= zip(("KC", "C_D", "C_M", "Wave stress SD (MPa)", "Its frequency (Hz)"), working, strict=True)
    columns["Wave force damage a year"] = _in_a_year(q, by_state(q.state_force_rates))
    for name, words in DIRECTIONS.items():
        columns[f"{words.capitalize()} VIV damage a year"] = _by_mode_and_state(q, name).sum(axis=0)
    return _rows(columns)


TABLES = (
    ResultTable(
        "response", "The first modes' reduced velocities and stress ranges against the current", _response_table
    ),
    ResultTable("modes", "Frequency, unit stress and damage of each mode", _modes_table),
    ResultTable(
        "damage", "For each sea state: the wave force's working, and each damage times its share", _damage_table
    ),
)
