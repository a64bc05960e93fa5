"""Tables that hold several rooms or specimens, told apart by a column: which rows are whose."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from dewscale import DewscaleError
from dewscale._tables.headings import plain, recognise
from dewscale._tables.hints import Hints
from dewscale._tables.layout import kind
from dewscale._tables.numbers import Array
from dewscale._tables.questions import Choice, Question
from dewscale._tables.vocabulary import OWNERS, SPECIMENS

if TYPE_CHECKING:
    from dewscale._tables.table import Table

_MOST_NAMED = 12
_CLOSE_S = 1800
_CLASHING = 0.05  # of the rows; fewer repeat a time when a logger restarts


def _words(heading: str) -> set[str]:
    return set(re.findall("[a-z]+", plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))))


def label_places(table: "Table") -> list[int]:
    """The columns that might say whose each row is: they hold words or whole numbers, which recur."""
    places = []
    for place, heading in enumerate(table.headings):
        cells = [cell.strip() for cell in table.sample[place] if cell.strip()]
        labels = set(cells)
        if not cells or 2 * len(labels) > len(cells) or 2 * len(cells) < len(table.sample[place]):
            continue
        worded = all(kind(label) != "d" and not re.fullmatch(r"-?\d*[.,]\d+", label) for label in labels)
        if (worded or _words(heading) & SPECIMENS) and not recognise(heading):
            places.append(place)
    return places


def _offer(labels: Iterable[str]) -> list[Choice]:
    return [Choice(label, "select", label) for label in labels]


def _only(table: "Table", wanted: str) -> "Table | None":
    """The table with the rows of all others left blank, so that lines keep their numbers."""
    heading, _, label = map(plain, wanted.rpartition("="))
    places = [place for place, own in enumerate(table.headings) if heading and plain(own) == heading]
    if not places:
        places, label = label_places(table) or list(range(len(table.headings))), plain(wanted)
    lines: dict[int, list[int]] = {place: [] for place in places}
    for rows in table.rows():
        for place in places:
            if fitting := {cell for cell in set(rows.cells[place]) if plain(cell) == label}:
                lines[place] += compress(rows.line_numbers, map(fitting.__contains__, rows.cells[place]))
    found = [place for place in places if lines[place]]
    if len(found) > 1 and lines[found[0]] != lines[found[1]]:
        choices = _offer(f"{table.headings[place]}={wanted}" for place in found)
        raise Question(f'"{wanted}" appears in several columns of {table.path}.', choices)
    if not found:
        return None
    kept = set(lines[found[0]])
    body = (
        line if n in kept else ""
        for n, line in enumerate(table.lines[table.first_row :], table.first_row + 1)
    )
    return replace(table, lines=[*table.lines[: table.first_row], *body])


def selected(table: "Table", hints: Hints) -> "Table":
    """After `--select`, which names the rows to keep, or else a word in the headings to prefer."""
    for wanted in hints.select:
        word = re.compile(rf"(?<![^\W_]){re.escape(plain(wanted))}(?![^\W_])")
        names = [" ".join([own, *more]) for own, more in zip(table.headings, table.annotations, strict=True)]
        if narrower := _only(table, wanted):
            table = narrower
        elif places := {place for place, name in enumerate(names) if word.search(plain(name))}:
            table = replace(table, selected=table.selected | places)
        elif not hints.shared:
            labels = dict.fromkeys(cell.strip() for p in label_places(table) for cell in table.sample[p])
            offers = " or ".join(map(str, _offer(filter(None, labels))[:_MOST_NAMED]))
            remedy = f"Choose with {offers}." if offers else "Leave out --select."
            raise DewscaleError(f'{table.path} has no rows or columns of "{wanted}". {remedy}')
    return table


def _repeated(*keys: Array) -> int:
    """How many rows have the keys of another."""
    order = np.lexsort(keys)
    return int(np.all([np.diff(key[order]) == 0 for key in keys], axis=0).sum())


def _zigzags(seconds: Array, values: Array, owners: Array) -> bool:
    """Whether readings that are close in time differ far more than each owner's do from its last."""
    mixed, apart = np.argsort(seconds, kind="stable"), np.lexsort((seconds, owners))
    mixed_step, own_step = (np.median(np.abs(np.diff(values[order]))) for order in (mixed, apart))
    return bool(np.median(np.diff(seconds[mixed])) <= _CLOSE_S and mixed_step > 5 * own_step > 0)


def check_one_owner(
    table: "Table", labels: Mapping[int, Sequence[str]], seconds: Array, values: Array, weighed: bool
) -> None:
    """Refuse one quantity's readings if they are of several rooms or specimens, and offer the choice.

    Loggers that follow each other in time make one record. Specimens never do.
    """
    clashes = _repeated(seconds)
    for place, cells in sorted(labels.items(), key=lambda item: -len(set(item[1]))):
        heading, stripped = table.headings[place], [cell.strip() for cell in cells]
        numbers = {label: n for n, label in enumerate(dict.fromkeys(stripped))}
        if len(names := list(filter(None, numbers))) < 2:
            continue
        owners = np.array([numbers[label] for label in stripped])
        explains = clashes > max(1, _CLASHING * len(seconds)) and 10 * _repeated(seconds, owners) < clashes
        takes_turns = np.count_nonzero(np.diff(owners[np.argsort(seconds, kind="stable")])) > 2 * len(numbers)
        owned = _words(heading) & OWNERS and not _words(heading) & {"step", "stage", "cycle", "status"}
        specimens = owned and weighed and _words(heading) & SPECIMENS
        if explains or specimens or (takes_turns and (owned or _zigzags(seconds, values, owners))):
            raise Question(
                f"{table.path} mixes the rows of {names[0]!r} and {names[1]!r}, under {heading!r}.",
                _offer(names),
            )
        note = (
            f"The rows of {names[0]!r} and {names[1]!r}, under {heading!r}, follow each other in time. "
            "They were read as one record. For one alone, give --select."
        )
        if owned and note not in table.notes:
            table.notes.append(note)
