"""What must hold for the cooler to be enabled. `status` names the first row that does not."""

from dewscale_fw.board.readings import Readings
from dewscale_fw.control.weighing import PHASES, RUNNING
from dewscale_fw.estimate.state import State
from dewscale_fw.hints import Callable
from dewscale_fw.outputs import Outputs

_FROST_C = 0.6  # freezing, and room for the thermometer's lag and tolerance

# name, what is the matter while it holds the cooler off, the test that lets it run
# A test sees the readings, the state, the outputs that are about to be set and those of the last cycle.
TABLE: "tuple[tuple[str, str, Callable[[Readings, State, Outputs, Outputs], object]], ...]" = (
    ("alarm", "an alarm has cut it", lambda r, state, now, last: not now.cut),
    ("off", "control is off", lambda r, state, now, last: now.enabled),
    ("no-tray", "the tray's temperature is not known", lambda r, state, now, last: state.known),
    ("weighing", "the tray is being weighed", lambda r, state, now, last: PHASES[now.phase][RUNNING]),
    # It needs a cycle in which to rise.
    ("membrane", "the heat sink is not pressed", lambda r, state, now, last: now.pressed and last.pressed),
    # A running cooler rides out a missed sample, until `sink-lost` cuts it.
    (
        "no-sink",
        "the heat sink's temperature is not known",
        lambda r, state, now, last: r.sink_c is not None or last.enabled,
    ),
    ("frost", "the tray is about to freeze", lambda r, state, now, last: state.tray_c > _FROST_C),
    # Control keeps a tray that it cannot see well clear of frost. A drive set by hand would not.
    (
        "by-hand",
        "a drive set by hand needs the tray's thermometer",
        lambda r, state, now, last: state.tray_read or not now.by_hand,
    ),
)


def holding(r: Readings, state: State, now: Outputs, last: Outputs) -> str | None:
    for name, _, lets_run in TABLE:
        if not lets_run(r, state, now, last):
            return name
    return None


def text(name: str | None) -> str | None:
    return next(row[1] for row in TABLE if row[0] == name) if name else None
