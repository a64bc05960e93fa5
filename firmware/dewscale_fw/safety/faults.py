"""The table of faults. Their words are in `wording`, and docs/alarms.md explains each."""

import sys

from dewscale_fw import safety
from dewscale_fw.safety import CARRY_ON, CUT, FROM_TRAY, HALF_WAY, PART_OFF, RETRY_S, UNTIL_CLEARED

# name, seconds seen before it counts, response, seconds the response outlasts the sign
# A fault's place here is its bit in the records and in the journal, so new ones go at the end.
TABLE = (
    ("wick-dry", 20, FROM_TRAY, 0),
    ("aspirator-stop", 10, FROM_TRAY, 0),
    ("lid-open", 240, CARRY_ON, 0),
    ("dry-lost", 10, FROM_TRAY, 0),
    ("wet-lost", 10, FROM_TRAY, 0),
    ("reservoir-lost", 10, CARRY_ON, 0),
    ("sink-lost", 6, CUT, 0),
    ("barometer-lost", 20, CARRY_ON, 0),
    ("beam-lost", 20, CARRY_ON, 0),
    ("dac-lost", 6, CUT, 0),
    ("meter-lost", 20, CARRY_ON, 0),
    ("bus-stuck", 6, CUT, 0),
    ("coolant-stop", 6, CUT, RETRY_S),
    ("sink-hot", 0, CUT, RETRY_S),
    ("cooler-open", 10, CUT, RETRY_S),
    ("cooler-stuck-on", 4, CUT, UNTIL_CLEARED),
    ("no-cooling", 120, CUT, RETRY_S),
    ("valve-stuck", 0, CARRY_ON, 0),
    ("membrane-down", 0, CUT, 0),
    ("beam-unsteady", 0, CARRY_ON, 0),
    ("tray-empty", 0, CARRY_ON, 0),
    ("tray-full", 0, CARRY_ON, 0),
    ("power-cut", 0, CARRY_ON, 0),
    ("hang", 0, CARRY_ON, 0),
    ("reset-loop", 0, CUT, 0),
    ("storage", 0, CARRY_ON, 0),
    ("wick-fouled", 0, FROM_TRAY, 0),
    ("object-rh", 30, CARRY_ON, 0),
    ("object-temperature", 30, CARRY_ON, 0),
    ("object-rh-rate", 600, CARRY_ON, 0),
    ("shutter-stuck", 900, CARRY_ON, 0),
    ("hygrometer-lost", 20, CARRY_ON, 0),
    ("hygrometer-wrong", 0, CARRY_ON, 0),
    ("tray-wrong", 0, CARRY_ON, 0),
    ("fins-lost", 10, PART_OFF, 0),
    ("air-fan-stop", 20, PART_OFF, 0),
    ("air-unit-open", 90, PART_OFF, RETRY_S),
    ("air-unit-stuck-on", 20, PART_OFF, UNTIL_CLEARED),
    ("heater-open", 300, PART_OFF, RETRY_S),
    ("heater-stuck-on", 300, CARRY_ON, 0),
    ("water-leak", 0, CUT, UNTIL_CLEARED),
    ("dry-wrong", 0, FROM_TRAY, 0),
    ("wet-wrong", 0, FROM_TRAY, 0),
    ("sensors-disagree", 0, HALF_WAY, 0),
    ("bulbs-swapped", 20, CARRY_ON, 0),
    ("barometer-wrong", 20, CARRY_ON, 0),
    ("sink-fan-stop", 20, CARRY_ON, 0),
    ("sink-blocked", 600, CARRY_ON, 0),
)
NAMES = tuple([row[0] for row in TABLE])


def row(name: str) -> tuple[str, int, str, int]:
    return TABLE[NAMES.index(name)]


def words(name: str) -> tuple[str, str, str]:
    """What was seen, what the board has done, and the remedy."""
    from dewscale_fw.safety.wording import DONE, WORDS

    seen, remedy = WORDS[name]
    return seen, DONE[row(name)[2]], remedy


def message(name: str, detail: str = "") -> str:
    seen, done, remedy = words(name)
    seen += detail and " (%s)" % detail
    return '%s: %s. %s %s Then run "dewscale clear".' % (name, seen, done, remedy)


def unload_words() -> None:
    if sys.modules.pop("dewscale_fw.safety.wording", None):
        delattr(safety, "wording")
