"""Reads the fitted chips each cycle. A failed one gives None, is set up again, and its silence is counted."""

from dewscale_fw.board import parts, pins
from dewscale_fw.board.readings import Readings
from dewscale_fw.hints import Any, Json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dewscale_fw.board.pico import Board

# The barometer and the tachometers are read this seldom, to keep most cycles short. So are the ready flags of
# chips that have been answering, so one that answers but stops converting may repeat itself for 8 s.
_SLOW_CYCLES = 5


def _driver(kind: str) -> Any:
    """The class `Tmp117` of the module `tmp117`, say. A driver that no part needs is never loaded."""
    name = kind[0] + kind[1:].lower()
    return getattr(__import__("dewscale_fw.board.drivers." + kind.lower(), None, None, (name,)), name)


class Sensors:
    def __init__(self, board: "Board") -> None:
        self._board = board
        self._chips: Json = {}
        self._down: set[str] = set()  # waiting to be set up
        self._cycles = -1
        self._samples: list[int] = []
        self.readings = Readings()

    def fit(self, chips: dict[str, tuple[str, int, int]], beam_capacitor: bool) -> None:
        before, self._chips = self._chips, {}
        for name, (kind, bus, address) in chips.items():
            if name not in before:
                self._down.add(name)
            self._chips[name] = before.pop(name, None) or _driver(kind)(self._board.buses[bus], address)
        if (beam := self._chips.get("beam")) and beam.capacitor != beam_capacitor:
            beam.capacitor = beam_capacitor
            self._down.add("beam")
        self._down &= set(self._chips)
        if before:
            self.readings = Readings()  # nothing of a chip that has gone may linger

    def undeclared(self) -> list[str]:
        """The parts that are not fitted, though all their chips answer."""
        return [
            part.name
            for part in parts.PARTS
            if part.chips
            and all(
                name not in self._chips and self._board.buses[bus].answers(address)
                for name, (_, bus, address) in part.chips.items()
            )
        ]

    def _ask(self, name: str, method: str, *arguments: int) -> Any:
        if name not in self._down:
            try:
                return getattr(self._chips[name], method)(*arguments)
            except OSError:
                self._down.add(name)
        return None

    def _note(self, name: str, value: Any) -> Any:
        silent = self.readings.silent
        if value is None:
            silent[name] = min(silent.get(name, 0) + 1, 1000)
        elif name in silent:
            del silent[name]
        return value

    def _temperature_c(self, name: str, correction_k: float = 0) -> float | None:
        t_c: float | None = None
        if name not in self._down:
            try:
                t_c = self._chips[name].read_c(not self._cycles)
            except OSError:
                self._down.add(name)
        t_c = t_c + correction_k if t_c is not None and -55 <= t_c <= 150 else None
        if t_c is None or self.readings.silent:
            self._note(name, t_c)
        return t_c

    def _revive(self) -> None:
        # A reset in the middle of a read can leave a chip holding its bus, so this runs at the start too.
        numbers = {pins.CHIPS[name][1] for name in self._down}
        stuck = [number for number in numbers if not self._board.buses[number].recover()]
        self.readings.bus_stuck = bool(stuck)
        for name in sorted(self._down):
            if pins.CHIPS[name][1] not in stuck:
                try:
                    self._chips[name].set_up()
                    self._down.remove(name)
                except OSError:
                    pass  # tried again next cycle

    def read(self, settings: dict[str, float]) -> Readings:
        """This cycle's readings, with the thermometers' corrections added."""
        r, board = self.readings, self._board
        self._cycles = (self._cycles + 1) % _SLOW_CYCLES
        slow = self._cycles == 0
        wet = settings["leak_sensor"] and board.is_low("leak")
        psychrometer = not settings["hygrometer_only"]
        if psychrometer:
            r.dry_c = self._temperature_c("dry", settings["dry_correction_k"])
            r.wet_c = self._temperature_c("wet", settings["wet_correction_k"])
        if settings["cooler"]:
            r.reservoir_c = self._temperature_c("reservoir", settings["reservoir_correction_k"])
            r.sink_c = self._temperature_c("sink")
            meter = self._ask("meter", "read", slow or r.cooler_a is None)
            r.cooler_a, r.cooler_v = self._note("meter", meter) or (None, None)
        if settings["beam"]:
            r.beam_counts, self._samples = self._samples, []
            if slow or "beam" in r.silent or "beam" in self._down:
                self._note("beam", r.beam_counts or self._ask("beam", "converting") or None)
        if settings["hygrometer"]:
            both = self._note("hygrometer", self._ask("hygrometer", "read"))
            r.hygrometer_pct, r.hygrometer_c = both or (None, None)
            if both:
                gain, correction_pct = settings["hygrometer_gain"], settings["hygrometer_correction_pct"]
                r.hygrometer_pct = min(max(50 + gain * (both[0] - 50) + correction_pct, 0), 100)
            if not psychrometer:
                r.dry_c = r.hygrometer_c
        if settings["air_sink"] and (slow or not r.sink_fan_rpm):
            r.sink_fan_rpm = board.rpm("sink_tach")
        if settings["air_unit"]:
            r.fins_c = self._temperature_c("fins")
            if slow or not r.air_fan_rpm:
                r.air_fan_rpm = board.rpm("air_tach")
        if psychrometer and (slow or r.pressure_pa is None):
            pa = self._ask("barometer", "read_pa")
            r.pressure_pa = self._note("barometer", pa if pa and 30_000 <= pa <= 125_000 else None)
        if psychrometer and (slow or r.aspirator_rpm < settings["aspirator_min_rpm"]):
            r.aspirator_rpm = board.rpm("tach")
        if wet or r.leak:
            r.leak = bool(wet and board.is_low("leak"))  # twice, so that a spike on its lead is no leak
        if self._down:
            self._revive()
        return r

    def sample_beam(self) -> None:
        """Keep the beam's newest sample, if there is one, for the next cycle's readings."""
        counts = self._ask("beam", "read_counts") if "beam" in self._chips else None
        if counts is not None:
            self._samples.append(counts)

    def set_dac(self, code: int) -> bool:
        """True if the DAC is known to hold the code, or if the drive has none."""
        return "dac" not in self._chips or bool(self._note("dac", self._ask("dac", "write", code)))
