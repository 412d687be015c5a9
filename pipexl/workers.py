"""Work shared among processes, where one that dies costs only the item that it held.

The standard pools either lose all pending work with a process, or cannot be stopped at once by Ctrl+C.
"""

import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Any, Generic, TypeVar

T = TypeVar("T")
U = TypeVar("U")

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "PIPEXL_THREADS")
_MOST_BY_DEFAULT = 8


def usual_count() -> int:
    if (typed := os.environ.get("PIPEXL_THREADS", "").strip()).isdecimal():
        return max(int(typed), 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_BY_DEFAULT)


def in_parallel(work: Callable[[T], U], items: Sequence[T], count: int) -> Generator[tuple[int, U | None], None, None]:
    """Each item's index and result, as they finish. The result is None where the process died."""
    if min(count, len(items)) <= 1:
        yield from enumerate(map(work, items))
        return
    waiting = list(reversed(range(len(items))))
    workers = [_Worker(work) for _ in range(min(count, len(items)))]
    try:
        while waiting or any(worker.index is not None for worker in workers):
            for worker in workers:
                if worker.index is None and waiting:
                    worker.give(index := waiting.pop(), items[index])
            busy = {worker.pipe: (worker, worker.index) for worker in workers if worker.index is not None}
            for pipe in wait(list(busy)):
                worker, index = busy[pipe]
                yield index, worker.take()
    finally:
        for worker in workers:
            worker.stop()


class _Worker(Generic[T, U]):
    def __init__(self, work: Callable[[T], U]) -> None:
        self._work = work
        self.index: int | None = None
        self.pipe: Any = None

    def give(self, index: int, item: T) -> None:
        if self.pipe is None:
            # Windows can only spawn, so every system does, and the tests cover what users run.
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            self._process = context.Process(target=_serve, args=(self._work, theirs), daemon=True)
            with _one_thread_each():
                self._process.start()
            self.pipe = ours
            theirs.close()
        self.index = index
        with suppress(OSError):  # `take` finds it dead
            self.pipe.send(item)

    def take(self) -> U | None:
        self.index = None
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.stop()
            return None

    def stop(self) -> None:
        if self.pipe is not None:
            self._process.kill()
            self._process.join()
            self.pipe.close()
            self.pipe = None


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """For the processes that start meanwhile, which fill the cores already."""
    unset = [name for name in _THREAD_LIMITS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


def _serve(work: Callable[[Any], Any], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to act on
    with suppress(EOFError, OSError):
        while True:
            pipe.send(work(pipe.recv()))
