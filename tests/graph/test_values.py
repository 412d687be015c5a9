"""The graph, on models small enough to work out by eye."""

from collections import Counter
from operator import itemgetter

import numpy as np
import pytest

import pipexl
from pipexl.graph import Criterion, LoadCases, Model, TimeBasis, Values, derived, fail_unless, given, valid_if
from pipexl.models.parts import limit_state
from pipexl.models.system import system_model

CALLS = Counter()
STATES = LoadCases("state", lambda q: ("full", "empty"))
SEASONS = LoadCases("season", lambda q: ("summer", "winter"))


def counted(name, formula):
    def run(q):
        CALLS[name] += 1
        return formula(q)

    return derived(name, "", name, run)


def model(name, *quantities):
    return Model(name, name, "", (*quantities, limit_state.target()), Criterion(TimeBasis.UNSTATED, "any"))


INPUTS = tuple(given(name, "", name) for name in ("inside", "outside", "wall"))
PLAIN = model(
    "plain",
    *INPUTS,
    given("factor", "", "factor", default=2, partial_factor=True),
    counted("strength", lambda q: 10 * q.wall / q.factor),
    counted("ur", lambda q: q.inside / q.strength),
)
TANK = model(
    "tank",
    *INPUTS,
    STATES.quantity(("full", "empty"), "state", ""),
    counted("strength", lambda q: 10 * q.wall),
    derived(
        "load",
        "",
        "load",
        lambda q: STATES.pick(q, {"full": q.inside, "empty": q.outside}.get),
        checks=(
            valid_if("light_load", lambda q: q.load > 0.5, "The load is too light. It is {load:g}."),
            fail_unless("heavy_load", lambda q: q.load < 9, "The load is too heavy."),
        ),
    ),
    derived("ur", "", "ur", STATES.worst("ur", lambda q: q.load / q.strength, "load over strength")),
)


def values(of, factors="code", **numbers):
    CALLS.clear()
    return Values(of, {name: np.atleast_2d(np.array(value, dtype=float)) for name, value in numbers.items()}, factors)


def test_only_what_is_read_is_calculated_and_only_once():
    q = values(PLAIN, inside=4, wall=1)
    assert (q.ur, q.ur, q.strength) == (0.8, 0.8, 5)
    assert dict(CALLS) == {"ur": 1, "strength": 1}
    assert list(q.steps) == ["inside", "wall", "factor", "strength", "ur"]


def test_a_given_quantity_replaces_its_formula_and_factors_can_be_left_out():
    assert values(PLAIN, inside=4, strength=8).ur == 0.5
    assert "strength" not in CALLS
    assert values(PLAIN, "none", inside=4, wall=1).ur == 0.4
    assert values(PLAIN, "none", inside=4, wall=1, factor=2).ur == 0.8


def test_every_missing_input_is_found_in_one_pass():
    q = values(PLAIN)
    assert (q.run(itemgetter("ur")), q.missing) == (None, ["inside", "wall"])


def test_a_fork_adds_nothing_to_the_record():
    q = values(PLAIN, inside=4, wall=1)
    q["strength"]
    assert (q.fork().ur, "ur" in q.steps, CALLS["strength"]) == (0.8, False, 1)


def test_shared_work_is_recorded_but_not_done_again():
    worked, given = {}, values(TANK, inside=4, outside=6, wall=1).given
    first, second = (Values(TANK, given, worked=worked) for _ in range(2))
    assert first.ur == second.ur == 0.6
    assert (set(second.record), CALLS["strength"]) == (set(first.record), 1)


def test_the_worst_load_case_is_taken_sample_by_sample_and_named():
    q = values(TANK, inside=[4, 7, 5], outside=[6, 1, 5], wall=1)
    assert q.ur.tolist() == [[0.6, 0.7, 0.5]]
    assert q.state.tolist() == [["empty", "full", "full"]]
    assert q.load.tolist() == [[6, 7, 5]]
    assert q.under("state", "empty").ur.tolist() == [[0.6, 0.1, 0.5]]
    assert CALLS["strength"] == 1


def test_an_undefined_load_case_is_not_hidden_by_a_sound_one():
    assert np.isnan(values(TANK, inside=4, outside=np.nan, wall=1).ur)


def test_an_input_of_any_load_case_reaches_the_result():
    q = values(TANK, inside=8, outside=1, wall=1)
    q["ur"]
    assert {"strength", "inside"} <= q.independent_of(["outside"]).keys()
    assert "ur" not in q.independent_of(["outside"])


def test_load_cases_nest():
    both = model(
        "both",
        STATES.quantity(("full", "empty"), "state", ""),
        SEASONS.quantity(("summer", "winter"), "season", ""),
        counted("weight", lambda q: STATES.pick(q, {"full": 0.1, "empty": 0.3}.get)),
        counted("storm", lambda q: SEASONS.pick(q, {"summer": 1.0, "winter": 2.0}.get)),
        derived("ur", "", "ur", STATES.worst("ur", SEASONS.worst("ur", lambda q: q.weight * q.storm, ""), "")),
    )
    CALLS.clear()
    assert Values(both, {}, traced=False).ur == 0.6
    assert dict(CALLS) == {"weight": 2, "storm": 2}
    assert (values(both).state.item(), values(both).season.item()) == ("empty", "winter")


def test_a_study_takes_a_model_and_samples_its_worst_load_case():
    normal = {"value": 5, "distribution": "normal", "sd": 2.5}
    inputs = {"inside": normal, "outside": normal, "wall": 1}
    assert pipexl.pof(TANK, inputs) == pytest.approx(1 - 0.97725**2, rel=0.04)
    assert pipexl.pof(TANK, inputs, state="full") == pytest.approx(0.02275, rel=0.04)


def test_a_limit_counts_under_the_load_case_that_does_not_govern():
    result = pipexl.result(TANK, {"inside": 4, "outside": 0.2, "wall": 1}, acceptance="code")
    assert (result.verdict, result.not_assessed) == ("marginal", ("light_load",))
    assert "It is 0.2. That is under the load case empty." in result.warnings[0]


def test_the_modes_of_a_system_share_inputs_and_keep_their_own_steps_and_load_cases():
    q = values(system_model([PLAIN, TANK]), inside=4, outside=9, wall=1)
    assert (q["plain.strength"], q["tank.strength"], q.ur) == (5, 10, 0.9)
    assert q.within("tank").state == "empty"
    assert q.within("tank").under("state", "full").ur == 0.4


def test_a_trial_is_kept_out_of_the_record_and_not_worked_out_twice():
    CALLS.clear()
    values = Values(PLAIN, {"wall": np.full((1, 1), 3.0)})
    assert values.can_calculate(itemgetter("strength"))
    assert not values.can_calculate(itemgetter("ur"))
    assert not values.record
    assert (values.strength.item(), CALLS["strength"]) == (15, 1)
    assert list(values.record) == ["wall", "factor", "strength"]
    assert values.run(itemgetter("ur")) is None
    assert values.missing == ["inside"]
