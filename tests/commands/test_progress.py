"""Progress, the warning of a long job, and Ctrl-C."""

import io
import json
import signal
import sys
from itertools import count

import pytest
from scipy import stats

from pipexl.analysis import job as jobs
from pipexl.analysis import study
from pipexl.analysis.cache import CACHE
from pipexl.commands.progress import Display, duration
from tests.support.hosts import command, write_book

MARGIN = [["Name", "Value", "Distribution", "SD"], ["R", 14, "normal", 1], ["S", 6, "normal", 1], ["target", 0.01]]
RESISTANCES = [12 + at / 10 for at in range(20)]
LIST = [["ID", "R"], *([f"D{at}", each] for at, each in enumerate(RESISTANCES))]


@pytest.fixture
def files(tmp_path):
    CACHE.clear()
    for name, rows in {"inputs.csv": MARGIN, "list.csv": LIST}.items():
        (tmp_path / name).write_text("\n".join(",".join(map(str, row)) for row in rows))
    formulas = {"A1": '=PIPE_POF("R - S",Inputs,Listed)', "C1": '=IFERROR(PIPE_POF("R - S",Inputs,"S",A20+5),0)'}
    write_book(tmp_path / "book.xlsx", {"Inputs": MARGIN, "Listed": LIST}, formulas)
    return tmp_path


@pytest.fixture
def ctrl_c(monkeypatch):
    """Pressed once, in the midst of the tenth case."""
    calls, result = count(1), study.sampled_result

    def interrupted(case_run):
        if next(calls) == 10:
            signal.raise_signal(signal.SIGINT)
        return result(case_run)

    monkeypatch.setattr(study, "sampled_result", interrupted)
    monkeypatch.setattr(jobs, "_BLOCK_SECONDS", 1e6)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def run(files, *more):
    return command("run", "R - S", files / "inputs.csv", files / "list.csv", *more)


def test_ctrl_c_gives_the_rows_that_are_done(files, ctrl_c):
    done = run(files)
    assert done.status == 130
    assert [line.split()[0] for line in done.out.splitlines()[1:-1]] == [f"D{at}" for at in range(9)]
    assert done.out.splitlines()[-1].startswith("INCOMPLETE: stopped with 9 of 20 cases done.")


def test_as_json_the_others_are_marked_and_the_next_run_is_whole(files, ctrl_c):
    stopped, whole = (json.loads(run(files, "--json").out) for _ in range(2))
    assert [row["verdict"] for row in stopped["results"]] == ["pass"] * 9 + ["incomplete"] * 11
    assert (stopped["complete"], whole["complete"]) == (False, True)
    assert stopped["results"][:9] == whole["results"][:9]
    exact = stats.norm.sf([(each - 6) / 2**0.5 for each in RESISTANCES])
    assert [row["pof"] for row in whole["results"]] == pytest.approx(exact, rel=0.03, abs=0)


def test_ctrl_c_is_not_taken_for_a_cells_error_by_the_other_commands(files, ctrl_c):
    stopped = command("compare", files / "book.xlsx", files / "book.xlsx")
    assert (stopped.status, stopped.out) == (130, "")


def test_a_stopped_workbook_has_no_pass_and_its_copy_says_so(files, ctrl_c):
    done = command("calc", files / "book.xlsx", "-o", files / "out.xlsx")
    assert done.status == 130
    assert "9 of 20 cases are done: 9 pass." in done.out
    assert "PASS" not in done.out
    assert done.out.splitlines()[-1].startswith("INCOMPLETE")
    assert [path.name for path in files.glob("out*")] == ["out-incomplete.xlsx"]


def test_nor_has_it_as_json(files, ctrl_c):
    found = json.loads(command("calc", files / "book.xlsx", "--json").out)
    assert not found["complete"]
    assert [each["verdict"] for each in found["analyses"]] == ["incomplete", "error"]
    assert [case["verdict"] for case in found["analyses"][0]["cases"]] == ["pass"] * 9 + ["incomplete"] * 11


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def test_a_terminal_shows_the_time_left(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    screen.isatty = lambda: True
    job = jobs.Job(clock=(clock := Clock()))
    job.on_progress = Display(job).show
    job.begin(1000)
    job.do(lambda: setattr(clock, "now", 30), 100)
    assert screen.getvalue() == "\rCalculating: 100 of 1,000 cases done, about 4 min left"


@pytest.mark.parametrize("more", [(), ("--set", "method=mc", "--set", "samples=1e9")])
def test_a_job_of_hours_says_so_at_its_start(files, monkeypatch, more):
    """A case takes ten minutes by this clock. With so many samples, the warning comes before any case."""
    clock, job, sampled = Clock(), jobs.Job, []
    monkeypatch.setattr(jobs, "Job", lambda calls, processes: job(calls, clock))
    estimates = study.Run.estimates.func

    def slowly(self):
        if self.options.samples == 10**9 or len(sampled) > 0 == len(more):
            jobs.current_job().stop()
        sampled.append(len(self.cases))
        clock.now += 0.6 if more else 600
        return estimates(self)

    monkeypatch.setattr(study.Run.estimates, "func", slowly)
    expected = "1,667 hours" if more else "3.2 hours"
    assert run(files, *more).err.startswith(f"This will take about {expected}.")
    assert sampled == [1]


def test_a_short_job_says_nothing(files):
    assert "Calculating" not in run(files).err


def test_durations():
    assert [duration(each) for each in (0.2, 45, 600, 9000)] == ["1 s", "45 s", "10 min", "2.5 hours"]
