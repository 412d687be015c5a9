"""From a call in a cell to the child, and back."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from .child import Child, Unanswered
from .own_sheet import read_wanted
from .ranges import constant
from .readings import Readings

if TYPE_CHECKING:
    from .ranges import Grid

_MOST_REMEMBERED = 20_000_000
"""Characters of requests and replies."""


class Refused(Exception):
    """Why an action of the menu did nothing."""


class Bridge:
    def __init__(self, settings: dict[str, Any], on_call: Callable[[], None]) -> None:
        self._child = Child(settings["command"], settings["time_limit"])
        self._functions: dict[str, dict[str, bool]] = settings["functions"]
        self._on_call = on_call
        self._replies: dict[str, str] = {}
        self._remembered = 0
        self.readings = Readings()
        self.failure = ""
        """While there is one, no cell waits for the child again."""
        self.called: set[str] = set()
        self.spilling: set[str] = set()
        """The functions that have given more than one cell."""
        self.watched: list[dict[str, Any]] | None = None

    def functions_in(self, formula: str) -> set[str]:
        return {name for name in self._functions if f"{name}(" in formula.upper()}

    def answer(self, name: str, arguments: Sequence[Any]) -> Grid:
        """Any workbook can call this, so it serves the cell functions and nothing else."""
        if name not in self._functions:
            return [[{"error": "#NAME?"}]]
        self.called.add(name)
        self._on_call()
        try:
            grid = self._answer(name, arguments)
        except Unanswered as error:
            self.failure = str(error)
            explains = self._functions[name]["explains"]
            return [[f"Error: pipexl did not calculate. {error}" if explains else {"error": "#VALUE!"}]]
        if len(grid) > 1 or len(grid[0]) > 1:
            self.spilling.add(name)
        return grid

    def act(self, action: str, *arguments: Any, document: Any = None) -> Grid:
        """An action of pipexl/hosts/actions.py. With a document, its last argument is what was read from that."""
        handed: list[Grid] = []
        while True:
            request = {"action": action, "arguments": [*arguments, *[handed] * (document is not None)]}
            reply = json.loads(self._child.ask(json.dumps(request)))
            if "refused" in reply:
                raise Refused(reply["refused"])
            if "wanted" not in reply:
                return reply["grid"]
            handed += read_wanted(document, reply["wanted"])

    def forget(self) -> None:
        self._replies, self._remembered = {}, 0

    def stop(self) -> None:
        self._child.stop()

    def _answer(self, name: str, arguments: Sequence[Any]) -> Grid:
        if self.failure:
            raise Unanswered(self.failure)
        call, document = self._call(name, arguments)
        while "wanted" in (reply := self._ask(json.dumps({"call": call}))):
            call["handed"] += self.readings.wanted(document, reply["wanted"])
        if self.watched is not None:
            self.watched.append(call)
        return reply["grid"]

    def _call(self, name: str, arguments: Sequence[Any]) -> tuple[dict[str, Any], Any]:
        """The parts of a HostCall, and the document that its references are in."""
        call: dict[str, Any] = {"name": name, "arguments": [], "looks": [], "references": [], "handed": []}
        document = None
        for index, argument in enumerate(arguments):
            if not hasattr(argument, "getRangeAddress"):
                call["arguments"].append(constant(argument))
                continue
            reading = self.readings.of(argument)
            document = reading.document if document is None else document
            call["arguments"].append(reading.grid)
            call["looks"] += [[index, *row] for row in reading.looks]
            call["references"].append([index, reading.sheet, reading.address])
        if not (call["references"] and call["references"][0][0] == 0 and _is_a_number(call["arguments"][0])):
            call["references"] = []  # so that calls with equal values are answered as one
        return call, document

    def _ask(self, request: str) -> dict[str, Any]:
        """A formula is calculated again when it is measured, and again when it is resized."""
        if request not in self._replies:
            if self._remembered > _MOST_REMEMBERED:
                self.forget()
            self._replies[request] = self._child.ask(request)
            self._remembered += len(request) + len(self._replies[request])
        return json.loads(self._replies[request])


def _is_a_number(grid: Grid) -> bool:
    """Or an error in its place: what a model's name is not."""
    return len(grid) == len(grid[0]) == 1 and not isinstance(grid[0][0], (str, type(None)))
