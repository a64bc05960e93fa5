"""Work through a file of readings: write the results, and keep what the summary and the chart need."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from dewscale import DewscaleError
from dewscale._common.quantities import QUANTITIES, STANDARD_PA
from dewscale._common.text import counted
from dewscale._tables.table import Table
from dewscale.psy._batch import Block, choose_columns, solve_rows
from dewscale.psy._method import ICED_NOTE, SEA_LEVEL_NOTE, Method
from dewscale.psy._output import CsvFormat, json_rows
from dewscale.psy._roots import Array

_MOST_NAMED = 50


class Job:
    """One pass over a table. It refuses to start if no row can be solved."""

    def __init__(self, table: Table, method: Method, pressure_pa: float | None) -> None:
        self._table, self._method, self._pressure_pa = table, method, pressure_pa
        self._columns = choose_columns(table)
        self._rows = self._bad_rows = self._saturated_rows = self._iced_rows = 0
        self._named: list[str] = []
        self._kept: dict[str, list[Array]] = {"dry_c": [], "rh_pct": [], "pressure_pa": []}
        blocks, first = self._solve(), []
        for block in blocks:
            first.append(block)
            if self._rows > self._bad_rows:
                break
        else:
            raise DewscaleError(f"No row could be used. {self._named[0]}")
        self._blocks = chain(first, blocks)

    def _solve(self) -> Iterator[Block]:
        for block in solve_rows(self._table, self._columns, self._method, self._pressure_pa):
            self._rows += len(block.rows.line_numbers)
            self._bad_rows += len(block.problems)
            self._saturated_rows += len(block.flags)
            self._iced_rows += int(self._method.iced(block.values["wet_c"]).sum())
            for row in sorted(block.problems)[: _MOST_NAMED - len(self._named)]:
                self._named.append(
                    f"{self._table.path}, line {block.rows.line_numbers[row]}: {block.problems[row]}"
                )
            for name, parts in self._kept.items():
                parts.append(block.values[name])
            yield block

    def csv(self) -> Iterator[str]:
        """The table with its added columns, piece by piece."""
        layout = CsvFormat(self._table, self._columns)
        yield layout.heading()
        yield from map(layout.rows, self._blocks)

    def json(self) -> Iterator[str]:
        """A JSON array with an object for each row, piece by piece."""
        for count, block in enumerate(self._blocks):
            yield (",\n" if count else "[\n") + ",\n".join(json_rows(block))
        yield "\n]\n"

    def readings(self) -> dict[str, Array]:
        """Dry bulb, RH and pressure of the good rows so far."""
        columns = {name: np.concatenate(parts) for name, parts in self._kept.items()}
        return {name: values[~np.isnan(columns["dry_c"])] for name, values in columns.items()}

    def summary(self) -> list[str]:
        """The bad rows, then what was read and how, for the user to check."""
        notes = list(self._named)
        if self._bad_rows > len(notes):
            notes.append(f'{self._bad_rows - len(notes):,} more bad rows are named under "problem".')
        notes += self._table.notes
        if self._saturated_rows:
            notes.append(
                f'The air was taken as saturated in {counted(self._saturated_rows, "row")}: see "problem".'
            )
        if self._iced_rows:
            notes.append(f"{ICED_NOTE} This applies to {counted(self._iced_rows, 'row')}.")
        if note := self._method.range_note(self.readings()["dry_c"]):
            notes.append(note)
        sources = [f"{QUANTITIES[c.name].label} from {c.source()}" for c in self._columns]
        if len(sources) == 2:
            sources.append(f"pressure {self._pressure_pa or STANDARD_PA:.0f} Pa")
            if self._pressure_pa is None:
                notes.append(f"No column of air pressure was found. {SEA_LEVEL_NOTE}")
        solved = f"Solved {self._rows - self._bad_rows:,} of {self._rows:,} rows"
        return [*notes, f"{solved}: {', '.join(sources)}; {self._method.describe()}."]
