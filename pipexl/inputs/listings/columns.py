"""What each column of a case table means to the model that was asked for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from pipexl.cells import Cell, is_blank
from pipexl.errors import InputError, suggestion
from pipexl.graph import Model
from pipexl.graph.listing import Heading, Listing, Scope
from pipexl.inputs.listings.steering import NO_COLUMN, Steering
from pipexl.inputs.listings.titles import Title, read_title, squeezed
from pipexl.inputs.overrides import names_an_input, subjects_named
from pipexl.inputs.subjects import Subject
from pipexl.inputs.tables.headers import header_key
from pipexl.inputs.tables.labels import read_label
from pipexl.inputs.text.remarks import LABEL_HEADERS

# The columns that any listing may have, whatever the model. No input has such a name.
START, END, POSITION, KIND, REMARK, NAME, SECTION, PLACE = (
    f"<{role}>" for role in ("start", "end", "position", "kind", "remark", "name", "section", "place")
)
_ALONG = (
    "(kp|kilomet(re|er)(point|post)|chainage|station|odometer|(ili)?wheelcount"
    "|(log|abs|absolute|pipeline|ili)?dist(ance)?)"
)
_THING = "(event|feature|anomaly|defect|component|observation|incident|(free)?span|pit)"
_ROLES = (
    (START, f"{_THING}?({_ALONG}(start|from|begin|1)|(start|from|begin){_ALONG})"),
    (END, f"{_THING}?({_ALONG}(end|to|stop|2)|(end|to|stop){_ALONG})"),
    (POSITION, f"{_THING}?{_ALONG}"),
    (NAME, f"case(no)?|label|name|tag|{_THING}?(id|no|nr|number|ref|name)|item|span|defect"),
    (
        KIND,
        f"(sub|primary|secondary|main)?({_THING}+(sub)?(type|kind|class|code|description|comment|category"
        "|ident(ification)?)*|type|kind|code|identification|category)|startend|primary|secondary",
    ),
    (REMARK, "description|comments?|remarks?"),
    (SECTION, "section(name|id|no)?"),
    (PLACE, "(start|end)?((utm)?(east|north)(ing)?|[xyzen]|lat(itude)?|long?(itude)?)(start|end)?"),
)
_NO_LISTING = Listing("case", (), ())


def listing_of(model: Model) -> Listing:
    return next((each.listing for each in (model, *model.members) if each.listing), _NO_LISTING)


@dataclass(frozen=True)
class Source:
    """A column that gives an input."""

    at: int
    title: Title
    subjects: tuple[Subject, ...]
    heading: Heading | None
    is_named: bool
    """Whether its header is the input's own name, which brings the input's own unit."""

    @property
    def scope(self) -> Scope:
        return self.heading.scope if self.heading else Scope.DETAIL


@dataclass
class Columns:
    titles: Sequence[Title]
    cells: Sequence[Sequence[Cell]]
    sources: dict[str, Source] = field(default_factory=dict)
    chosen: set[str] = field(default_factory=set)
    """The inputs whose columns the user named."""
    roles: dict[str, list[int]] = field(default_factory=dict)
    of_other_models: list[int] = field(default_factory=list)
    set_aside: list[int] = field(default_factory=list)
    """They could have given an input, but another column does, or the user said that none does."""
    foreign: list[int] = field(default_factory=list)

    def first(self, *roles: str) -> int | None:
        """Of those that hold anything."""
        found = (at for role in roles for at in self.roles.get(role, ()))
        return next((at for at in found if self.is_filled(at)), None)

    def is_filled(self, at: int) -> bool:
        return not all(map(is_blank, self.cells[at]))

    @property
    def is_delivered(self) -> bool:
        """Whether it is in a contractor's words, and not only in ours."""
        if self.foreign or self.set_aside or not all(source.is_named for source in self.sources.values()):
            return True
        others = (self.titles[at] for role, found in self.roles.items() if role not in (START, END) for at in found)
        return not all(is_label(title) for title in others)


def is_label(title: Title) -> bool:
    return header_key(title.words) in LABEL_HEADERS


@lru_cache(maxsize=4096)
def meaning(title: Title, model: Model) -> str | None:
    """The name of an input, of this model or another; a role; or None."""
    if not title.key:
        return None
    if name := _own_name(title, model):
        return name
    for heading in listing_of(model).headings:
        if re.fullmatch(heading.pattern, title.key):
            return heading.name
    return next((role for role, pattern in _ROLES if re.fullmatch(pattern, title.key)), None)


def _own_name(title: Title, model: Model) -> str | None:
    name, after = read_label(title.words, model)
    if after or not names_an_input(name, model):
        return None
    try:
        subjects = subjects_named(name, model)
    except InputError:
        # The stop of "Ref. WT" shortens a word. That of "brust.smys" follows a misspelt model, which is an error.
        return None if re.match(r"\w+\. |\w{2,4}\.", name) else name
    # To a contractor, Name and Method are no options of ours.
    if subjects and subjects[0].quantity is None and title.words != subjects[0].name and title.key == "name":
        return None
    return subjects[0].full_name if len(subjects) == 1 else name


def chosen_title(wanted: str, titles: Sequence[Title]) -> tuple[int, Title] | None:
    """The column that the user names. A unit in the name is for a header that has none."""
    asked = read_title(wanted)
    same = [(at, title) for at, title in enumerate(titles) if title.key == asked.key and title.text]
    exact = [(at, title) for at, title in same if title.unit.casefold() == asked.unit.casefold()]
    bare = [(at, title._replace(unit=asked.unit)) for at, title in same if not title.unit]
    found = exact or bare or ([] if asked.unit else same)
    return found[0] if len(found) == 1 else None


def assign_columns(
    titles: Sequence[Title], cells: Sequence[Sequence[Cell]], model: Model, steering: Steering
) -> Columns:
    """Raises, with all that is to be settled, where a header leaves doubt."""
    columns, listing = Columns(titles, cells), listing_of(model)
    headings = {heading.name: heading for heading in listing.headings}
    for name, wanted in steering.columns.items():
        if found := chosen_title(wanted, titles):
            columns.sources[name] = Source(*found, tuple(subjects_named(name, model)), headings.get(name), False)
    columns.chosen = set(columns.sources)
    taken = {source.at for source in columns.sources.values()}
    settled = {name for name, wanted in steering.columns.items() if squeezed(wanted) == NO_COLUMN} | {*columns.sources}
    candidates: dict[str, list[int]] = {}
    for at, title in enumerate(titles):
        if at in taken or not title.text:
            continue
        if not (name := meaning(title, model) or ""):
            columns.foreign += [at] * (not is_label(title))
        elif name.startswith("<"):
            columns.roles.setdefault(name, []).append(at)
        elif name in settled:
            columns.set_aside.append(at)
        elif subjects_named(name, model):
            candidates.setdefault(name, []).append(at)
        else:
            columns.of_other_models.append(at)
    for heading in (each for each in listing.headings if each.name not in settled and _rivals(columns, each)):
        candidates.setdefault(heading.name, [])
    if faults := [
        fault for name, found in candidates.items() for fault in _choose(columns, name, found, headings, model)
    ]:
        raise InputError(*faults)
    return columns


def _rivals(columns: Columns, heading: Heading) -> list[int]:
    found = (at for at in columns.foreign if heading.rivals and re.fullmatch(heading.rivals, columns.titles[at].key))
    return [at for at in found if columns.is_filled(at)]


def _choose(
    columns: Columns, name: str, found: list[int], headings: Mapping[str, Heading], model: Model
) -> Iterator[str]:
    titles, heading = columns.titles, headings.get(name)
    ours = [at for at in found if titles[at].words == name]
    rivals = _rivals(columns, heading) if heading else []
    likely = ours or [at for at in (*found, *rivals) if columns.is_filled(at)] or found[:1]
    if len({(titles[at].unit, *columns.cells[at]) for at in likely}) == 1:  # they say the same
        likely = likely[:1]
    if (len(likely) > 1 or likely[0] in rivals) and not (heading and heading.scope is Scope.ASIDE):
        cure = "Say which" if len(likely) > 1 else 'Name it, or "none"'
        yield (
            f"{quoted([titles[at] for at in sorted(likely)], 'or')} could be {name}. "
            f'{cure}, as in "{name}.column", "{titles[likely[0]].text}".'
        )
        return
    at = likely[0]
    columns.set_aside += [other for other in found if other != at]
    is_named = _own_name(titles[at], model) is not None
    columns.sources[name] = Source(at, titles[at], tuple(subjects_named(name, model)), heading, is_named)


def quoted(titles: Sequence[Title], last: str = "and", most: int = 60) -> str:
    *others, final = [f'"{title.text[:60]}"' for title in titles[:most]] + [f"{len(titles) - most} more"] * (
        len(titles) > most
    )
    return f"{', '.join(others)} {last} {final}" if others else final


def nearly_an_input(title: Title, model: Model, given: Sequence[str], *, is_strict: bool) -> str:
    """The question to ask of a header that seems misspelt, or nothing. A listing has many that are a little alike."""
    names = {
        squeezed(each.name): each.name
        for each in model.by_name.values()
        if not (each.internal or each.layout or (each.name in given and not is_strict))
    }
    close = get_close_matches(title.key, names, n=1, cutoff=0.87)
    close += [spelt for spelt in names if len(spelt) > 3 and sorted(spelt) == sorted(title.key)]
    close += [spelt for spelt in names if "_" in title.words and len(title.key) > 7 and spelt.startswith(title.key)]
    if close or not is_strict:
        return f" Did you mean {names[close[0]]}?" if close else ""
    partly = [name for name in names.values() if title.key in name.split("_")]
    return suggestion(title.words.lower(), names.values()) or (f" Did you mean {partly[0]}?" if partly else "")
