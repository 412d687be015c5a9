"""A costly model may work in single precision on samples that are only counted or weighed, and never differenced."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_IS_ALLOWED = ContextVar("single_precision", default=False)


@contextmanager
def single_precision() -> Iterator[None]:
    """Noise of a millionth does no harm here. Like `np.errstate`, this reaches the model through whatever wraps it."""
    before = _IS_ALLOWED.set(True)
    try:
        yield
    finally:
        _IS_ALLOWED.reset(before)


def allows_single_precision() -> bool:
    return _IS_ALLOWED.get()
