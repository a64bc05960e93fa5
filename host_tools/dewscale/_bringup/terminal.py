"""The self-test's and the calibrations' questions and tables, in a terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from dewscale import DewscaleError
from dewscale._bringup import procedures
from dewscale._bringup.check import Check

_COLOURS = {"pass": "green", "FAIL": "bold red", "not run": "yellow"}


class Terminal:
    """The person at the keyboard. With `yes`, every task counts as done and every question as agreed."""

    def __init__(self, yes: bool = False) -> None:
        self.console = Console(markup=False, highlight=False, emoji=False)
        self._yes = yes

    def tell(self, text: str) -> None:
        print(text, flush=True)

    def show(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for heading in headings:
            table.add_column(heading, justify="right", overflow="fold")
        for row in rows:
            table.add_row(*row)
        Console(markup=False, highlight=False, width=max(self.console.width, 100)).print(table)

    def show_check(self, check: Check) -> None:
        row = Table.grid(padding=(0, 2))
        row.add_column(width=18)
        row.add_column(width=7, style=_COLOURS[check.result])
        row.add_row(check.name, check.result, f"{check.seen}\n{check.remedy}".strip())
        self.console.print(row)

    def _ask(self, prompt: str) -> str:
        try:
            return input(prompt).strip().lower()
        except EOFError:
            raise DewscaleError("There is nobody to answer. Run this in a terminal, or add --yes.") from None

    def do(self, task: str) -> None:
        if self._yes:
            self.tell(task)
        else:
            self._ask(f"{task} Then press Enter. ")

    def agrees(self, question: str) -> bool:
        """Only a clear answer counts, so that a stray Enter does not throw hours of measurement away."""
        while not self._yes:
            answer = self._ask(f"{question} [y/n] ")
            if answer in ("y", "yes", "n", "no"):
                return answer.startswith("y")
        return True

    def next_mass_g(self) -> float | None:
        prompt = "Put a known mass on the tray and type the total in grams, or just press Enter to finish: "
        while answer := self._ask(prompt):
            try:
                return procedures.parse_mass_g(answer)
            except DewscaleError as error:
                self.tell(str(error))
        return None
