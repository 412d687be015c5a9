"""The process that the extension starts. It reads a request from each line of its input, and ends with that input.

A request is {"call": the parts of a HostCall} or {"action": a name, "arguments": [...]}. A reply is {"grid": rows},
{"wanted": a grid} or {"refused": words}. inside/bridge.py is the other half.
"""

import json
import os
import sys
from typing import Any

from pipexl.cells import CellError
from pipexl.errors import InputError
from pipexl.functions.exchange import Wanted
from pipexl.hosts.actions import act
from pipexl.hosts.calls import HostCall

_PLAIN = {float, str, bool, type(None)}


def reply_to(line: str) -> str:
    request = _frozen(json.loads(line, parse_int=float))
    try:
        outcome = request["call"].answer() if "call" in request else act(request["action"], *request["arguments"])
        reply: dict[str, Any] = {"wanted": outcome.grid} if isinstance(outcome, Wanted) else {"grid": outcome}
    except InputError as error:
        reply = {"refused": str(error)}
    return json.dumps(reply, default=lambda error: {"error": error.value})


def _frozen(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(value if _PLAIN.issuperset(map(type, value)) else map(_frozen, value))
    if not isinstance(value, dict):
        return value
    if "error" in value:
        return CellError.from_text(value["error"])
    parts = {name: _frozen(part) for name, part in value.items()}
    return HostCall(**parts) if "name" in parts else parts


def main() -> None:
    # Whatever a library prints must not pass for a reply.
    with os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding="ascii", newline="\n") as replies:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        for line in sys.stdin:
            print(reply_to(line), file=replies, flush=True)


if __name__ == "__main__":
    main()
