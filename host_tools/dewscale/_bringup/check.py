"""One row of the self-test's table."""

from typing import Literal, NamedTuple, Self

# The chips whose names in the firmware are not the manual's words.
_CHIPS = {
    "dry": "dry bulb",
    "wet": "wet bulb",
    "reservoir": "tray",
    "sink": "heat sink",
    "dac": "DAC",
    "meter": "current meter",
    "beam": "load cell",
    "fins": "air unit",
}


def chip_label(name: str) -> str:
    return f"{_CHIPS.get(name, name)} chip"


class Check(NamedTuple):
    name: str
    result: Literal["pass", "FAIL", "not run"]
    seen: str
    remedy: str = ""

    @classmethod
    def judge(cls, name: str, seen: str, remedy: str | None) -> Self:
        """A check passes if there is nothing to remedy."""
        return cls(name, "FAIL" if remedy else "pass", seen, remedy or "")

    @property
    def passed(self) -> bool:
        return self.result == "pass"
