"""Steps that a model takes only where the inputs allow, so that a table with fewer inputs still calculates."""

from collections.abc import Callable

from pipexl.graph import Quantity, Values, derived
from pipexl.graph.quantity import Formula


def availability(name: str, help: str, formula: Formula) -> tuple[Quantity, Callable[[Values], bool]]:
    """A working quantity, and its reader: whether `formula` has all its inputs. Samples do not ask again."""
    quantity = derived(name, "", help, lambda q: q.can_calculate(formula), internal=True)
    return quantity, lambda q: bool(q[name].all())
