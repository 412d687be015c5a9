"""Showing how far a command has come, on standard error, and what Ctrl-C does to it."""

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pipexl.analysis.job import Job

INCOMPLETE = "incomplete"
"""In place of a verdict."""
STOPPED = 130
"""The exit status that shells give to Ctrl-C."""

_QUIET_SECONDS = 2
_TICK_SECONDS = 0.5
_SECONDS_BETWEEN_LOG_LINES = 60
_HOUR = 3600


@contextmanager
def watched(calls: int = 0) -> Iterator["Job"]:
    """The first Ctrl-C stops the calculation and keeps what is done. A second ends the program."""
    from pipexl.analysis.job import Job, working_on
    from pipexl.workers import usual_count

    job, finished = Job(calls, processes=usual_count()), threading.Event()
    display = Display(job)

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        job.stop()

    def tick() -> None:
        while not finished.wait(_TICK_SECONDS):
            display.show()

    with working_on(job), ExitStack() as undo:
        if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, stop))
        job.on_progress = display.show
        (ticker := threading.Thread(target=tick, daemon=True)).start()
        for step in (display.erase, ticker.join, finished.set):
            undo.callback(step)
        yield job


class Display:
    """On a terminal, one line that is rewritten. In a log, a line now and then."""

    def __init__(self, job: "Job") -> None:
        self._job, self._lock = job, threading.RLock()
        self._width, self._logged, self._has_warned = 0, job.started, False

    def show(self) -> None:
        job, now, left = self._job, self._job.clock(), self._job.seconds_left
        with self._lock:
            if job.is_stopped:
                return
            if left and left >= _HOUR and not self._has_warned:
                self._has_warned = True
                self.erase()
                _write(
                    f"This will take about {duration(left)}. Ctrl-C stops it and gives what is done. "
                    "Fewer samples, a coarser accuracy or a shorter list would be quicker.\n"
                )
            if now - job.started < _QUIET_SECONDS:
                return
            if sys.stderr.isatty():
                line = progress_text(job)[: shutil.get_terminal_size().columns - 1]
                _write(f"\r{line:{self._width}}")
                self._width = len(line)
            elif now - self._logged >= _SECONDS_BETWEEN_LOG_LINES:
                self._logged = now
                _write(f"{progress_text(job)}\n")

    def erase(self) -> None:
        if self._width:
            _write(f"\r{'':{self._width}}\r")
            self._width = 0


def progress_text(job: "Job") -> str:
    parts = [f"call {job.calls_begun:,} of {job.calls:,}"] * (0 < job.calls_begun <= job.calls)
    parts += [f"{job.cases_done:,} of {job.cases:,} cases done"] * (job.cases > 1)
    left, has_more = job.seconds_left, job.calls_begun < job.calls and job.cases > 1
    if left:
        parts.append(f"{'at least' if has_more else 'about'} {duration(left)} left")
    else:
        parts.append(f"{duration(job.clock() - job.started)} so far")
    return f"Calculating: {', '.join(parts)}"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    if seconds < 1.5 * _HOUR:
        return f"{round(seconds / 60)} min"
    return f"{seconds / _HOUR:,.{int(seconds < 10 * _HOUR)}f} hours"


def _write(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)
