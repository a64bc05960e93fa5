"""Choose the column for each quantity, and settle its unit."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from dewscale._common.quantities import MASSES, QUANTITIES
from dewscale._common.units import Unit, unit_called, unit_names
from dewscale._tables import plausibility
from dewscale._tables.candidates import Candidate, find_candidates
from dewscale._tables.headings import Rank
from dewscale._tables.numbers import Array, Column
from dewscale._tables.preamble import Preamble
from dewscale._tables.questions import Choice, Lacking, Question
from dewscale._tables.table import Table
from dewscale._tables.vocabulary import APPARATUS, OF_THE_SPECIMEN

_HUMIDITIES = ("rh_pct", "dew_c", "wet_c")
_MOST_LISTED = 40


def _is_temperature(column: Candidate) -> bool:
    return QUANTITIES[column.name].unit == "°C"


def _repeats(column: Candidate, other: Candidate) -> bool:
    """Whether two columns give the same readings in different units."""
    if not column.unit or not other.unit or column.unit == other.unit:
        return False
    ours, theirs = column.values(column.unit), other.values(other.unit)
    return bool(np.allclose(ours, theirs, rtol=1e-3, atol=0.06 * (column.name not in MASSES), equal_nan=True))


class Columns:
    """A table's quantities. What is assumed goes into the table's notes; a doubt is raised as a question."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.preamble = Preamble(table.lines[: table.heading_line])
        self._candidates = find_candidates(table, self.preamble)

    def of(self, name: str) -> list[Candidate]:
        """The columns that might hold a quantity, less those that are far emptier than the fullest."""
        columns = [column for column in self._candidates if column.name == name]
        columns = [column for column in columns if column.place in self.table.selected] or columns
        fullest = max((len(column.numbers) for column in columns), default=0)
        return [column for column in columns if 2 * len(column.numbers) >= fullest or self.table.stacked]

    def filled(self, name: str) -> bool:
        """Whether a quantity has a column with readings in it."""
        cells = (cell for column in self.of(name) for cell in self.table.sample[column.place])
        marked_only = not any(len(column.numbers) for column in self.of(name))
        return not marked_only or any(
            cell.strip()[-1:].isalpha() and cell.strip()[0].isdigit() for cell in cells
        )

    def in_use(self, name: str) -> bool:
        """Whether a quantity has a column that is neither an idle channel nor a mass in an unknown unit."""
        return self.filled(name) and any(
            not column.unused and (name not in MASSES or self._stated(column)) for column in self.of(name)
        )

    def lacking(self, what: str, *options: str) -> Lacking:
        """The refusal of a table that lacks something, with its headings as `--column` takes them."""
        table = self.table
        places = [place for place, cells in enumerate(table.sample) if any(map(str.strip, cells))]
        found = ", ".join(repr(table.refer(place)[:200]) for place in places[:_MOST_LISTED])
        remedy = " ".join(f'--column "{option}=HEADING"' for option in options)
        return Lacking(
            options[0],
            f"{table.path} has no column for {what}. Found: {found}.",
            (Choice(table.headings[p], "column", f"{options[0]}={table.refer(p)}") for p in places),
            f"Name it: {remedy}.",
        )

    def choose(self, names: Sequence[str]) -> list[Column]:
        """A column for each of these quantities, all of which must have a candidate."""
        chosen: dict[str, Candidate] = {}
        for name in sorted(names, key=lambda name: name == "dry_c"):  # the humidity tells whose air is meant
            chosen[name] = self._best(name, chosen.values())
        if "dry_c" in chosen:
            chosen |= self._cross_checked(chosen)
        columns = []
        for name in names:
            column, unit = chosen[name], self._unit(chosen[name], chosen)
            heading = self.table.headings[column.place]
            marks = plausibility.missing_marks(column, unit)
            columns.append(Column(column.place, heading, name, unit, marks, column.loss))
            if others := [self._quoted(other) for other in self.of(name) if other.place != column.place]:
                self._note(
                    f"The {QUANTITIES[name].label} was taken from {heading!r}, not {' or '.join(others[:3])}."
                )
        return columns

    def _note(self, note: str) -> None:
        if note not in self.table.notes:
            self.table.notes.append(note)

    def _quoted(self, column: Candidate) -> str:
        return repr(self.table.headings[column.place])

    def _option(self, column: Candidate, unit: Unit | None = None) -> Choice:
        what = f"{QUANTITIES[column.name].option} {unit.name if unit else ''}".strip()
        label = unit.name if unit else self.table.headings[column.place]
        return Choice(label, "column", f"{what}={self.table.refer(column.place)}")

    def _best(self, name: str, partners: Iterable[Candidate]) -> Candidate:
        columns = self.of(name)
        sensors = [partner.whose for partner in partners if partner.whose and partner.name in _HUMIDITIES]

        def merit(column: Candidate) -> tuple[int, ...]:
            return (
                column.rank == Rank.NAMED,
                not column.unused and not (column.strange_unit and name in MASSES),
                not column.whose & APPARATUS,
                _is_temperature(column) or not column.stuck,  # a thermostat may hold the last digit
                column.whose in sensors,
                bool(column.whose & OF_THE_SPECIMEN) and column.rank > Rank.HINTED,
                column.rank,
                not column.stuck,
            )

        most = max(map(merit, columns))
        best = [column for column in columns if merit(column) == most]
        best = best[:1] + [column for column in best[1:] if not _repeats(column, best[0])]
        if len(best) > 1:
            rivals = " and ".join(map(self._quoted, best[:_MOST_LISTED]))
            raise Question(
                f"{rivals} could each be the {QUANTITIES[name].label}.",
                map(self._option, best),
            )
        return best[0]

    def _stated(self, column: Candidate) -> Unit | None:
        """The unit in a column's heading, in the preamble, or shared by the other temperatures."""
        if column.unit or column.strange_unit:
            return column.unit
        siblings = {other.unit for other in self._candidates if other.unit and _is_temperature(other)}
        shared = siblings.pop() if len(siblings) == 1 and _is_temperature(column) else None
        return shared or self.preamble.unit(column.name)

    def _samples(self, columns: Iterable[Candidate], degrees: Unit) -> dict[str, Array]:
        """The humidities among these columns, with bare temperatures taken in the given unit."""
        return {
            column.name: column.values(
                plausibility.humidity_units(column)[0]
                if column.name == "rh_pct"
                else self._stated(column) or degrees
            )
            for column in columns
            if column.name in _HUMIDITIES
        }

    def _cross_checked(self, chosen: dict[str, Candidate]) -> dict[str, Candidate]:
        """Where a sensor gives its humidity twice, the columns and the unit that make the two agree."""
        dry = chosen["dry_c"]
        sensor = frozenset[str]().union(*(column.whose for column in chosen.values()))
        witnesses = {
            name: chosen.get(name) or max(same, key=lambda column: column.rank)
            for name in _HUMIDITIES
            if (
                same := [
                    c for c in self.of(name) if len(c.numbers) and (c.whose <= sensor or c.rank == Rank.NAMED)
                ]
            )
        }
        used = [column for name, column in chosen.items() if name in witnesses]
        if len(witnesses) < 2 or not used:
            return {}
        stated = self._stated(dry)
        units = (
            [stated]
            if stated
            else [plausibility.CELSIUS, plausibility.FAHRENHEIT, plausibility.CELSIUS.tenths()]
        )
        rivals = [witnesses | {"rh_pct": other} for other in self.of("rh_pct") if other.rank == Rank.HINTED]
        for team in (witnesses, *rivals):
            agreeing = [
                u for u in units if plausibility.agree(dry.values(u), self._samples(team.values(), u))
            ]
            if len(agreeing) == 1 and not stated:
                self._note(
                    f"The temperatures have no unit. They were read as {agreeing[0].name}, "
                    "since only that fits the humidity."
                )
                team = {
                    name: replace(column, unit=self._stated(column) or agreeing[0])
                    if _is_temperature(column)
                    else column
                    for name, column in (team | {"dry_c": dry}).items()
                }
            if agreeing:
                return {name: column for name, column in team.items() if name in chosen}
        self._contradiction(dry, list(witnesses.values()), any(column.rank == Rank.NAMED for column in used))
        return {}

    def _contradiction(self, dry: Candidate, columns: Collection[Candidate], overruled: bool) -> None:
        claim = (
            f"{' and '.join(map(self._quoted, columns))} contradict each other, given {self._quoted(dry)}."
        )
        if not overruled:
            remedy = "Check their units, and say which to trust with {}."
            raise Question(claim, map(self._option, columns), remedy)
        self._note(claim)

    def _unit(self, column: Candidate, chosen: dict[str, Candidate]) -> Unit:
        stated, quantity = self._stated(column), QUANTITIES[column.name]
        if column.name == "rh_pct" and not (stated and column.rank == Rank.NAMED):
            units = plausibility.humidity_units(replace(column, unit=stated))
        elif stated:
            units = [stated]
        elif column.strange_unit or column.name in (*MASSES, "time_s"):
            names = MASSES if column.name in MASSES else [column.name]
            known = [unit_called(name, text) for name in names for text in unit_names(name).split(", ")]
            listed = ", ".join(unit.name for unit in known)
            raise Question(
                f"The heading {self._quoted(column)} has no known unit ({listed}).",
                (self._option(column, unit) for unit in known),
                f"Give it, as in {self._option(column, known[0])}.",
            )
        elif _is_temperature(column):
            column = chosen.get("dry_c", column)  # all the temperatures are in its unit
            as_celsius = self._samples(chosen.values(), plausibility.CELSIUS)
            units = plausibility.temperature_units(
                column, plausibility.beyond_weather(column.written, as_celsius)
            )
        elif column.name == "target_rh_pct":
            units = plausibility.humidity_units(column)
        else:
            units = (
                plausibility.pressure_units(column)
                if column.name == "pressure_pa"
                else [unit_called(column.name)]
            )
        if len(units) > 1:
            raise Question(
                f"Is {self._quoted(column)}, with values such as {column.numbers[0]:g}, in "
                f"{' or '.join(unit.name for unit in units)}?",
                (self._option(column, unit) for unit in units),
                "Say which with {}.",
            )
        if not stated and units[0].name != quantity.unit:
            self._note(
                f"{self._quoted(column)} has no unit, and was taken as {units[0].name} from its values. "
                f"If that is wrong, give {self._option(column, unit_called(column.name))}."
            )
        if column.name == "dry_c" and plausibility.beyond_weather(
            column.values(units[0]), self._samples(chosen.values(), units[0])
        ):
            self._note(
                f"In {units[0].name}, this air is hotter and moister than any weather. Check the unit."
            )
        return units[0]
