"""Every row's readings in the chosen columns, less those that cannot be readings."""

import re
from dataclasses import dataclass

import numpy as np

from dewscale import DewscaleError
from dewscale._common.quantities import MASSES, QUANTITIES, SATURATED_UP_TO_PCT
from dewscale._tables import frames
from dewscale._tables.layout import kind
from dewscale._tables.lines import name_lines
from dewscale._tables.numbers import Array, Column, read_values
from dewscale._tables.table import Table

_THOUSANDS = re.compile(r"\s*[-+]?([1-9]\d{0,2})[.,]\d{3}\s*")
_HEAVIEST_G = 30_000  # that a laboratory's balance carries


@dataclass(frozen=True)
class Cells:
    """A table's rows as they stand in the file."""

    lines: Array
    values: dict[str, Array]  # NaN where there is no reading
    failed: dict[str, Array]  # where a cell holds something other than a reading
    texts: dict[int, list[str]]  # by column


def _checked(values: Array, column: Column, problems: dict[int, str]) -> Array:
    """The values, with NaN for an impossible one."""
    quantity = QUANTITIES[column.name]
    high = SATURATED_UP_TO_PCT if column.name == "rh_pct" else quantity.high
    low = -1.0 if column.name == "rh_pct" else quantity.low  # a sensor in dry gas reads about zero
    outside = (values < low) | (values > high)
    for row in np.flatnonzero(outside).tolist():
        problems[row] = f"The {quantity.show(values[row])} is impossible."
    if 2 * outside.sum() > (~np.isnan(values)).sum():
        raise DewscaleError(
            f"{problems[int(outside.argmax())]} So are most of the readings under {column.source()}. "
            f'Give the right unit or column with --column "{quantity.option} UNIT=HEADING".'
        )
    return np.where(outside, np.nan, values)


def _beside_the_mass(table: Table, column: Column) -> tuple[list[int], int | None]:
    """The columns of the balance's status, and the one into which its sign has been split off."""
    places = [place for place in range(len(table.headings)) if place != column.place]
    statuses = [place for place in places if frames.is_status(table.headings[place], table.sample[place])]
    signs = set(map(str.strip, table.sample[column.place - 1])) - {""} if column.place else set()
    signed = (
        signs and signs <= {"+", "-"} and ("+" in signs or "sign" in table.headings[column.place - 1].lower())
    )
    return statuses, column.place - 1 if signed else None


def _mark_of_masses(table: Table, column: Column) -> str:
    """A balance keeps its own decimal mark, even in a file whose other numbers have the other."""
    cells = [cell for cell in table.sample[column.place] if kind(cell) == "n"]
    other = "." if table.decimal_mark == "," else ","
    marked = [cell for cell in cells if other in cell]
    if not marked or any(table.decimal_mark in cell or cell.count(other) > 1 for cell in cells):
        return table.decimal_mark
    grouped = [_THOUSANDS.fullmatch(cell) for cell in marked]
    if not all(found and 1000 * int(found[1]) * column.unit.scale < _HEAVIEST_G for found in grouped):
        return other
    table.notes.append(
        f"In a mass such as {marked[0].strip()!r}, the mark was read as a thousands separator."
    )
    return table.decimal_mark


def _weighings(table: Table, column: Column, texts: dict[int, list[str]]) -> tuple[Array, dict[int, str]]:
    statuses, sign = _beside_the_mass(table, column)
    masses, problems = read_values(texts[column.place], column, _mark_of_masses(table, column))
    problems |= frames.rejected(
        texts[column.place], [(table.headings[place], texts[place]) for place in statuses]
    )
    if sign is not None:
        masses[[cell.strip() == "-" for cell in texts[sign]]] *= -1
    if column.loss:
        table.notes.append(
            f"{column.heading!r} is a loss of mass, so its sign was reversed. If it rises as the specimen "
            f'gains, give --column "mass gain={table.refer(column.place)}".'
        )
    return 0 - masses if column.loss else masses, problems


def read_cells(table: Table, columns: list[Column], kept: set[int]) -> Cells:
    """The values of these columns, and the text of those in `kept`."""
    places = kept | {column.place for column in columns}
    for statuses, sign in (_beside_the_mass(table, column) for column in columns if column.name in MASSES):
        places |= {*statuses, sign or 0}
    numbers: list[int] = []
    texts: dict[int, list[str]] = {place: [] for place in places}
    spoilt: dict[int, str] = {}
    for rows in table.rows():
        spoilt |= {len(numbers) + row: problem for row, problem in rows.not_readings().items()}
        numbers += rows.line_numbers
        for place, column_texts in texts.items():
            column_texts += rows.cells[place]
    cells = Cells(np.array(numbers), {}, {}, texts)
    for column in columns:
        own = texts[column.place]
        if column.name in MASSES:
            values, problems = _weighings(table, column, texts)
        else:
            values, problems = read_values(own, column, table.decimal_mark)
        problems = {row: text for row, text in problems.items() if own[row].strip()} | spoilt
        values[list(problems)] = np.nan
        cells.values[column.name] = _checked(values, column, problems)
        cells.failed[column.name] = np.isin(np.arange(len(own)), list(problems))
        if problems:
            first = f"line {numbers[min(problems)]}: {problems[min(problems)]}"
            if np.isnan(cells.values[column.name]).all():
                raise DewscaleError(f"{table.path} has no readings under {column.heading!r}. See {first}")
            every = f" They are at {name_lines(cells.lines[list(problems)])}." * (len(problems) > 1)
            table.notes.append(
                f"Cells left out under {column.heading!r}: {len(problems):,}, first at {first}{every}"
            )
    return cells
