"""Work that someone is waiting for: how far it has come, and stopping it with what is done kept."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pipexl.analysis.cache import CACHE
from pipexl.errors import InputError

_FEW_CASES = 4
_BLOCK_SECONDS = 2.0
"""Long enough to be efficient, and short enough to lose."""
_LEAST_SECONDS_TIMED = 0.5
# The first, small blocks are slow by the case; and other processes take a second or two to start and to read the list.
_SECONDS_BEFORE_SHARING, _SECONDS_WORTH_SHARING = 1.2, 8.0


class IncompleteError(InputError):
    def __init__(self, *messages: str) -> None:
        super().__init__(*messages or ("Incomplete: Ctrl-C stopped the calculation before this. Run it again.",))


class _Stop(BaseException):
    """Not an Exception, so that nothing on the way takes it for a fault."""


class Job:
    """`calls` is the number of PIPE_ calls that are expected, in a workbook; `processes` may share a long list."""

    def __init__(self, calls: int = 0, clock: Callable[[], float] = time.monotonic, processes: int = 1) -> None:
        self.processes = processes
        self.clock, self.started = clock, clock()
        self.calls, self.calls_begun = calls, 0
        self.cases = self.cases_done = 0
        """Of the list in hand, less those whose answers were known."""
        self.is_stopped = False
        self.next_block = 1
        self.on_progress: Callable[[], None] = lambda: None
        self._is_working = False
        self._block_began = self._call_began = self.started
        self._timed = (0.0, 0.0)
        """Cases and seconds, the later blocks counting for more, since small ones are slower by the case."""
        self._call_seconds: list[float] = []

    def count_call(self) -> None:
        now = self.clock()
        self._call_seconds += [now - self._call_began] * bool(self.calls_begun)
        self.calls_begun, self._call_began = self.calls_begun + 1, now

    def begin(self, cases: int) -> None:
        if cases:
            self.cases, self.cases_done, self._timed = cases, 0, (0.0, 0.0)
            self.next_block = cases if cases <= _FEW_CASES else 1

    def expect(self, seconds_a_case: float) -> None:
        self._timed = (1.0, seconds_a_case)
        self.on_progress()

    def do(self, step: Callable[[], None], cases: int) -> None:
        """A block of cases. If the job is stopped meanwhile, the block is given up."""
        self._block_began = self.clock()
        try:
            self._is_working = True
            try:
                if not self.is_stopped:
                    step()
            finally:
                self._is_working = False
        except _Stop:
            return
        seconds = self.clock() - self._block_began
        self.cases_done, self._block_began = self.cases_done + cases, self.clock()
        self._timed = (self._timed[0] / 2 + cases, self._timed[1] / 2 + seconds)
        self.next_block = max(min(8 * self.next_block, int(cases * _BLOCK_SECONDS / max(seconds, 1e-6))), 1)
        self.on_progress()

    def stop(self) -> None:
        """For a signal handler, which runs in the thread that works."""
        self.is_stopped = True
        if self._is_working:
            self._is_working = False
            raise _Stop

    @property
    def is_worth_sharing(self) -> bool:
        (cases, seconds), left = self._timed, self.cases - self.cases_done
        is_timed = seconds >= _SECONDS_BEFORE_SHARING and not self.is_stopped
        return self.processes > 1 and is_timed and left > 1 and left * seconds > _SECONDS_WORTH_SHARING * cases

    @property
    def seconds_left(self) -> float | None:
        """None until there is something to go by."""
        (cases, seconds), in_list = self._timed, 0.0
        if seconds >= _LEAST_SECONDS_TIMED:
            in_list = (self.cases - self.cases_done) * seconds / cases - (self.clock() - self._block_began)
        # The slowest calls are left out: a list among plain cells says nothing of those.
        recent = sorted(self._call_seconds[-200:])
        usual = recent[: len(recent) * 9 // 10]
        in_calls = max(self.calls - self.calls_begun, 0) * sum(usual) / len(usual) if len(usual) > 8 else 0
        return max(in_list, 0) + in_calls or None


_CURRENT: ContextVar[Job | None] = ContextVar("job", default=None)


def current_job() -> Job | None:
    return _CURRENT.get()


@contextmanager
def working_on(job: Job) -> Iterator[Job]:
    token = _CURRENT.set(job)
    try:
        yield job
    finally:
        _CURRENT.reset(token)
        if job.is_stopped:  # its studies hold gaps
            CACHE.clear()
