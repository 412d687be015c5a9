"""What a typed name refers to: an input, one of its columns, an option, or something that another model uses."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pipexl.errors import InputError, suggestion
from pipexl.graph import Model, Quantity
from pipexl.inputs.options import OPTION_READERS, option_named
from pipexl.inputs.text.names import is_in_vocabulary, key, model_named, quantity_named
from pipexl.models.catalogue import vocabulary

OVERRIDABLE_COLUMNS = ("sd", "cov", "mean")


@dataclass(frozen=True)
class Subject:
    name: str
    quantity: Quantity | None = None
    """None for an option."""
    column: str = "value"
    scoped: bool = False
    """Written as model.name, which wins over the plain name."""

    @property
    def full_name(self) -> str:
        """With its column, as in wall_thickness.sd, unless that is the Value."""
        return self.name + ("" if self.column == "value" else f".{self.column}")

    @property
    def is_number(self) -> bool:
        return self.quantity is not None and not self.quantity.choices

    @property
    def may_be_a_share(self) -> bool:
        return self.quantity is not None and bool(self.quantity.share_of)


@lru_cache(maxsize=4096)
def find_subject(text: str, model: Model, *, suggest: bool = True) -> Subject | None:
    """None for a name that only other models use, or that a typed limit state does not.

    To `suggest` a name for an unknown one takes longer than reading a whole table.
    """
    parts = text.strip().split(".")
    scope = model_named(parts[0]) if len(parts) > 1 else None
    parts = parts[1:] if scope else parts
    column = key(parts.pop()) if len(parts) > 1 and key(parts[-1]) in OVERRIDABLE_COLUMNS else "value"
    name = ".".join(parts)
    if quantity := quantity_named(name, scope or model):
        if scope and scope in model.members:
            quantity = model.by_name[f"{scope.name}.{quantity.name}"]
        subject = Subject(quantity.name, quantity, column, scope is not None)
    elif option := option_named(name):
        if scope and scope in model.members:
            raise InputError(f"a system is one run, with one {option}. Remove {scope.name} from its name.")
        subject = Subject(option, None, column, scope is not None)
    elif scope is None and (is_in_vocabulary(name) or key(name) == "system" or model.has_own_variables):
        return None
    else:
        cure = _cure(name, scope or model) if suggest else ""
        raise InputError(f'"{text.strip()[:60]}" is not the name of an input or an option.{cure}')
    if column != "value" and not subject.is_number:
        raise InputError(f"{subject.name} cannot be random, so it has no {column}. Remove .{column}.")
    return subject if scope is None or scope.name == model.name or scope in model.members else None


def _cure(name: str, model: Model) -> str:
    if re.fullmatch(r"id|bore|(inner|inside|internal|nominal)dia(meter)?", key(name).replace(".", "")):
        return " Work out the steel's outer diameter, and give it as outer_diameter."
    hint = suggestion(name.lower(), [*model.by_name, *OPTION_READERS]) or suggestion(name.lower(), vocabulary())
    return hint or f' PIPE_INPUTS("{model.name}") lists the names.'


def is_subject(text: str, model: Model) -> bool:
    """Whether it is the name of an input or an option, of this model or another."""
    try:
        return find_subject(text, model, suggest=False) is not None or not model.has_own_variables
    except InputError:
        return False
