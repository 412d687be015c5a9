"""A long list, shared among processes."""

import json

import pytest

from pipexl.analysis import job as jobs
from pipexl.analysis import sharing, study
from pipexl.analysis.cache import CACHE
from tests.support.hosts import command, write_book

BURST = [
    ["Name", "Value", "Distribution", "CoV"],
    ["outer_diameter", 508],
    ["smys", 450, "lognormal", 0.04],
    ["smts", 535],
    ["design_pressure", 15, "gumbel", 0.05],
    ["water_depth", 100],
    ["content_density", 100],
    ["reference_height", 20],
]
# Two groups of cases, and a row that cannot be read.
WALLS = [
    ["ID", "wall_thickness", "safety_class"],
    *([f"W{at}", "thick" if at == 7 else 9 + at / 2, ("low", "high")[at % 2]] for at in range(12)),
]


@pytest.fixture
def calculated_here(monkeypatch):
    """The cases that this process calculates, where any list is worth sharing."""
    cases, result = [], study.sampled_result
    monkeypatch.setattr(study, "sampled_result", lambda case_run: cases.append(case_run.case) or result(case_run))
    for name in ("_SECONDS_WORTH_SHARING", "_SECONDS_BEFORE_SHARING"):
        monkeypatch.setattr(jobs, name, 1e-9)
    monkeypatch.setattr(sharing, "_MOST_CASES_A_BLOCK", 3)
    return cases


def on_cores(count, monkeypatch, *arguments):
    CACHE.clear()
    monkeypatch.setenv("PIPEXL_THREADS", str(count))
    return json.loads(command(*arguments, "--json").out)


def test_a_workbooks_list_has_the_same_results_on_two_cores(tmp_path, monkeypatch, calculated_here):
    formulas = {"A1": '=PIPE_POF("burst",Inputs,Walls)'}
    book = write_book(tmp_path / "book.xlsx", {"Inputs": BURST, "Walls": WALLS}, formulas)
    shared = on_cores(2, monkeypatch, "calc", book)
    assert len(calculated_here) == 1
    assert shared == on_cores(1, monkeypatch, "calc", book)
    assert len(calculated_here) == 1 + 11


def test_the_cases_of_a_process_that_dies_are_calculated_here(tmp_path, monkeypatch, calculated_here):
    for name, rows in {"inputs.csv": BURST, "walls.csv": WALLS}.items():
        (tmp_path / name).write_text("\n".join(",".join(map(str, row)) for row in rows))
    arguments = "run", "burst", tmp_path / "inputs.csv", tmp_path / "walls.csv"
    monkeypatch.setattr(sharing, "in_parallel", lambda _, blocks, __: ((at, None) for at in range(len(blocks))))
    assert on_cores(2, monkeypatch, *arguments) == on_cores(1, monkeypatch, *arguments)
    assert len(calculated_here) == 2 * 11
