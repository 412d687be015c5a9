"""Answers are kept case by case. One that is stale, or shared wrongly, would be a plausible wrong number."""

from dataclasses import fields, replace

import pytest
from scipy import stats

import pipexl
from pipexl.analysis import study
from pipexl.analysis.cache import CACHE, Cache
from pipexl.analysis.python_values import to_grid
from pipexl.analysis.solving import apart
from pipexl.cells import Formatted
from pipexl.functions import FUNCTIONS
from pipexl.inputs.options import Options
from pipexl.inputs.reading_log import Bearing, Unused
from tests.support.cases import LIFTS, PIPE, RINGS
from tests.support.hosts import cell, cells

HEADER = ["Name", "Value", "Unit", "Distribution", "SD", "Min"]
MARGIN = [HEADER, ["R", 10, None, "normal", 1, None], ["S", 6, None, "normal", 1, None]]
CORRELATED = [[None, "R", "S"], ["R", 1, 0.5], ["S", 0.5, 1]]
DEFECT = {
    "outer_diameter": 508,
    "wall_thickness": 18,
    "smys": 450,
    "smts": 535,
    "safety_class": "medium",
    "internal_pressure": {"value": 19, "distribution": "gumbel", "cov": 0.1},
    "external_pressure": 0,
}


@pytest.fixture(autouse=True)
def sampled(monkeypatch):
    """How many cases each run has held."""
    counts, run = [], study.Run
    monkeypatch.setattr(
        study, "Run", lambda model, cases, **more: counts.append(len(cases)) or run(model, cases, **more)
    )
    CACHE.clear()
    return counts


def listed(*values):
    return [["ID", "R"], *([f"case {at}", value] for at, value in enumerate(values))]


def exact(resistance):
    return pytest.approx(stats.norm.sf((resistance - 6) / 2**0.5), rel=0.03, abs=0)


def test_an_edit_to_one_row_samples_that_row(sampled):
    cells("PIPE_TABLE", "R - S", MARGIN, "verdicts", listed(9, 10, 11, 12))
    cells("PIPE_TABLE", "R - S", MARGIN, "verdicts", edited := listed(9, 10, 8, 12))
    assert cells("PIPE_POF", "R - S", MARGIN, edited) == tuple((exact(each),) for each in (9, 10, 8, 12))
    assert sampled == [4, 1]


def test_sorting_a_list_or_taking_a_row_from_it_samples_nothing(sampled):
    cells("PIPE_POF", "R - S", MARGIN, listed(9, 10, 11))
    assert cells("PIPE_POF", "R - S", MARGIN, listed(11, 9)) == ((exact(11),), (exact(9),))
    assert cell("PIPE_POF", "R - S", MARGIN, "R", 10) == exact(10)
    assert sampled == [3]


def test_the_pof_and_the_verdict_share_one_run(sampled):
    cells("PIPE_POF", "R - S", MARGIN, listed(9, 10, 11))
    cells("PIPE_RESULT", "R - S", MARGIN, listed(9, 10, 11))
    assert sampled == [3]


def test_a_list_longer_than_a_block_keeps_its_order(sampled):
    values = [8 + at / 1000 for at in range(2500)]
    found = cells("PIPE_POF", "R - S", MARGIN, listed(*values), "method", "form")
    assert [row[0] for row in found] == pytest.approx(stats.norm.sf([(r - 6) / 2**0.5 for r in values]), rel=1e-4)
    assert sampled == [1000, 1000, 500]


def test_a_solve_and_what_stopped_it_are_one_search(monkeypatch):
    searched, solve = [], apart.solve
    monkeypatch.setattr(apart, "solve", lambda *all_: searched.append(len(all_[1])) or solve(*all_))
    assert cell("PIPE_SOLVE", "R - S", MARGIN, "R", "goal", "ur", "if_always_met", "any") == pytest.approx(6)
    assert cells("PIPE_TABLE", "R - S", MARGIN, "solution", "solve", "R", "goal", "ur")[1][1] == pytest.approx(6)
    assert searched == [1]


def test_each_row_is_solved_for_its_own_characteristic_threshold():
    found = cells("PIPE_SOLVE", "R - S", MARGIN, "R", listed(9, 11), "goal", "ur", "threshold", "characteristic")
    assert found == ((pytest.approx(9),), (pytest.approx(11),))


def changed(row, column, value):
    table = [list(each) for each in MARGIN]
    table[row][HEADER.index(column)] = value
    return table


BASE = ("R - S", MARGIN, "target", 0.01)
EDITS = {
    "the limit state": ("R - 1.1 * S", *BASE[1:]),
    "a value": ("R - S", changed(1, "Value", 10.001), *BASE[2:]),
    "an SD": ("R - S", changed(2, "SD", 1.2), *BASE[2:]),
    "a family": ("R - S", changed(2, "Distribution", "gumbel"), *BASE[2:]),
    "a bound": ("R - S", changed(1, "Min", 8), *BASE[2:]),
    "a bound that moves": ("R - S", changed(1, "Min", "Value-2"), *BASE[2:]),
    "two rows' names": ("R - S", [HEADER, ["S", *MARGIN[1][1:]], ["R", *MARGIN[2][1:]]], *BASE[2:]),
    "a correlation": (*BASE, CORRELATED),
    "an override": (*BASE, "S", 7),
    "the target": (*BASE[:3], 1e-4),
}
OPTIONS = {
    "method": "mc",
    "samples": 500,
    "accuracy": 0.2,
    "seed": 2,
    "output": "R",
    "threshold": 1,
    "factors": "code",
    "acceptance": "code",
    "goal": "ur",
    "waive": "sag",
    "solve": "unknown",
    "table": "moments",
    "if_always_met": 0,
}
QUESTIONS = [("PIPE_POF",), ("PIPE_RESULT",), ("PIPE_UR",), ("PIPE_SOLVE", "R", "goal", "ur")]


def answers(model, inputs, *more, questions=QUESTIONS):
    return [cells(function, model, inputs, *own, *more) for function, *own in questions]


def assert_not_stale(before, after, questions=QUESTIONS):
    """Returns whether the edit changes an answer."""
    fresh = answers(*after, questions=questions)
    CACHE.clear()
    former = answers(*before, questions=questions)
    assert answers(*after, questions=questions) == fresh
    return fresh != former


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_gives_what_a_fresh_start_gives(edit):
    assert assert_not_stale(BASE, EDITS[edit])


@pytest.mark.parametrize("option", [each.name for each in fields(Options)])
def test_so_does_every_option(option):
    assert_not_stale(BASE, (*BASE, option, OPTIONS[option]))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ((changed(2, "Min", "Value-1"),), (changed(2, "Min", "Value-2"),)),
        ((MARGIN, CORRELATED), (MARGIN, [[None, "R", "S"], ["R", 1, 0.4], ["S", 0.4, 1]])),
        ((MARGIN, listed(9, 10)), (MARGIN, listed(10, 9))),
        ((MARGIN, [["R", "S"], [9, 5], [10, 6]]), (MARGIN, [["R", "S"], [9, 6], [10, 5]])),
        ((MARGIN, [["R", "S.sd"], [9, 1], [9, 2]]), (MARGIN, [["R", "S.sd"], [9, 2], [9, 3]])),
        ((MARGIN, [["R", "seed"], [9, 1], [9, 2]]), (MARGIN, [["R", "seed"], [9, 2], [9, 3]])),
    ],
)
def test_so_do_edits_within_a_table(before, after):
    assert assert_not_stale(("R - S", *before), ("R - S", *after), QUESTIONS[:2])


def test_so_does_a_cell_of_a_models_own_table():
    more_lifts = [LIFTS[0], [*LIFTS[1][:-1], 2 * LIFTS[1][-1]], *LIFTS[2:]]
    before, after = (("dropped_objects", PIPE, lifts, RINGS) for lifts in (LIFTS, more_lifts))
    assert assert_not_stale(before, after, QUESTIONS[:3])


def test_so_does_the_goal_of_a_solve():
    by_ur, by_pof = (cell("PIPE_SOLVE", *BASE[:2], "R", *BASE[2:], "method", "form", "goal", g) for g in ("ur", "pof"))
    assert (by_ur, by_pof) == pytest.approx((6, 6 + 2**0.5 * stats.norm.isf(0.01)), rel=1e-3)


def test_so_does_a_choice():
    assert pipexl.result("burst", DEFECT).target != pipexl.result("burst", DEFECT | {"safety_class": "high"}).target


def test_so_does_a_unit_in_which_a_solve_answers():
    in_bar = DEFECT | {"internal_pressure": (190, "bar")}
    in_mpa = pipexl.solve("burst", DEFECT | {"internal_pressure": (19, "MPa")}, "internal_pressure", goal="ur")
    assert pipexl.solve("burst", in_bar, "internal_pressure", goal="ur") == pytest.approx(10 * in_mpa)


def test_a_finding_of_the_reader_is_not_lost_to_a_case_with_the_same_numbers():
    inputs = [to_grid(MARGIN)]
    left_out = Unused("table", "Loads", "loads.csv", "The file Loads is not read.", Bearing.BEARS)
    request = study.study("R - S", [*inputs, (("target",),), ((0.01,),)]).request
    doubted = replace(request, groups=(replace(request.groups[0], findings=tuple(left_out.findings)),))
    assert [study.Study(each).result().only().verdict for each in (request, doubted)] == ["pass", "marginal"]


def test_a_per_cent_format_is_not_the_plain_number():
    inputs = tuple(tuple(float(c) if isinstance(c, int) else c for c in row) for row in changed(1, "Unit", "%"))
    plain, shown = (
        FUNCTIONS["PIPE_UR"]((("R - S",),), inputs, (("R",),), ((value,),)).grid for value in (0.5, Formatted(0.5))
    )
    assert plain != shown


def test_cells_recalculated_unchanged_all_hit_even_once_their_working_has_gone(sampled, monkeypatch):
    monkeypatch.setattr(CACHE, "_most_bytes", 500_000)
    column = [("PIPE_POF", "R - S", MARGIN, "R", 8 + at / 100, "method", "form") for at in range(50)]
    first = [cell(*each) for each in column]
    monkeypatch.setattr(study, "read_request", None)
    assert [cell(*each) for each in column] == first
    assert len(sampled) == 50


def misses(cache, keys):
    made = []
    for key in keys:
        cache.get(key, lambda key=key: made.append(key), lambda _: 1)
    return len(made)


def test_a_recalculation_larger_than_the_cache_misses_only_what_does_not_fit():
    cache = Cache(most_bytes=100)
    assert [misses(cache, range(125)) for _ in range(4)] == [125, 26, 26, 26]
    assert len(cache) == 100


def test_work_that_is_taken_up_again_displaces_what_is_no_longer_used():
    cache = Cache(most_bytes=100)
    misses(cache, [*range(50), *range(100, 300)])
    assert [misses(cache, range(50)) for _ in range(3)][-1] == 0
