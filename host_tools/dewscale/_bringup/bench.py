"""A chamber whose outputs are on loan to the laptop.

Only `manual` is used, never `hold`, so whatever the board was holding stays stored. The loan is short and
is renewed all the time: if the laptop dies or sleeps, the board takes up its hold again by itself.
"""

import contextlib
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from dewscale import DewscaleError
from dewscale._board.line import LineDown
from dewscale._board.link import Link
from dewscale_fw import CYCLE_S
from dewscale_fw.board import parts
from dewscale_fw.safety import CUT, faults

CUTS = tuple(name for name in faults.NAMES if faults.row(name)[2] == CUT)
PSYCHROMETER = ("dry-lost", "wet-lost", "aspirator-stop")
COLDEST_C = 4.0

WEIGHING_REMEDIES = {
    "no-step": "Check the pump's wiring, the water's pressure and drain, the stop screws and the load cell.",
    "unsteady": "Look for vibration, a draught, or a wire or wick that touches the tray.",
    "over-range": "Lighten the load cell, and look for a broken or crossed lead on it.",
    "no-samples": "Check the lead of the load cell's converter.",
}

_LOAN_S = 60
_LONG_LOAN_S = 3600  # while someone works on the rig
_WEIGHING_LIMIT_S = 90
_WEIGHING_TRIES = 3
_SLOW_TICK_S = 4
# The tray has to be steady, not exact, so proportional control about a nominal drive will do.
_HOLDING_CODES_PER_K = 6  # of the air above the tray
_CORRECTING_CODES_PER_K = 30


class Sample(NamedTuple):
    """The thermometers in one cycle, with their present corrections. Those not fitted are NaN."""

    t_s: float
    dry_c: float
    wet_c: float
    reservoir_c: float
    sink_c: float
    pressure_pa: float


class Weighing(NamedTuple):
    ended_s: float
    water_g: float
    scatter_g: float  # the standard uncertainty that the beam's noise leaves
    paused_s: float  # how long it stopped the fan and the cooler
    fan: bool  # before it


class Bench:
    """Time passes in `tick`, `watch` and `weigh`, which add to `samples` and keep the outputs as set."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.config = link.ask("config")
        self.settings: dict[str, float] = self.config["settings"]
        self.samples: list[Sample] = []
        self.needs: tuple[str, ...] = ()  # faults that end the work
        self.found: dict[str, float] = {}  # sizes measured along the way, under a rig file's keys
        self._also: dict[str, Any] = {}
        self._outputs: dict[str, Any] | None = None
        self._aim_c: float | None = None
        self._paused_s = 0.0
        self._look()
        if self.status["steps"] and self.status["number"] <= self.status["steps"]:
            raise DewscaleError(
                f'The programme "{self.status["programme"]}" is running, and this would spoil it. '
                'Wait for it to end, or end it with "dewscale stop".'
            )
        if self.reading["mode"] == "halted":
            raise DewscaleError(faults.message("reset-loop"))

    @property
    def now_s(self) -> float:
        return float(self.status["uptime_s"])

    def _look(self) -> None:
        self.status = self.link.ask("status")
        self.reading = self.link.decoder.values(self.status["reading"])

    def has(self, part: str) -> bool:
        return any(fitted.name == part for fitted in parts.fitted(self.settings))

    def configure(self, settings: dict[str, Any], **calibration: Any) -> None:
        self.config = self.link.ask("config", settings=settings, calibration=calibration)
        self.settings = self.config["settings"]

    def calibrated_rig(self) -> dict[str, float]:
        """What a calibration against the tray found, under a rig file's keys."""
        record = self.config["calibration"].get("coefficient")
        rig = record.get("rig") if isinstance(record, dict) else None
        return rig if isinstance(rig, dict) else {}

    def spare_the_object(self) -> None:
        """Refuse work that disturbs the climate, if the board has been told of an object's limits."""
        named = [name for name in parts.LIMITS.settings.split() if self.settings.get(name) is not None]
        if named and self.has("cooler"):
            raise DewscaleError(
                "This would take the climate beyond the object's limits. Take the object out, and lift them "
                f'with "dewscale config {" ".join(f"{name}=none" for name in named)}".'
            )

    def active(self, names: tuple[str, ...]) -> list[str]:
        """Those of the named faults that the board is responding to."""
        return [name for name in names if name in self.status["active"]]

    def drive(self, dac: int = 0, fan: bool = True) -> None:
        self._aim_c = None
        self._outputs = {"dac": dac, "fan": fan, "pressed": True}
        self._renew(_LOAN_S)

    def keep_tray(self, aim_c: float, fan: bool = True) -> None:
        """Keep the tray within a kelvin or so of a temperature."""
        self._aim_c = max(aim_c, COLDEST_C) if self.has("cooler") else None
        self._outputs = {"dac": 0, "fan": fan, "pressed": True}
        self._renew(_LOAN_S)

    def _renew(self, seconds: int) -> None:
        if self._outputs is None:
            return
        if self._aim_c is not None and self.samples:
            last = self.samples[-1]
            code = _HOLDING_CODES_PER_K * (last.dry_c - self._aim_c)
            if seconds == _LOAN_S:
                code += _CORRECTING_CODES_PER_K * (last.reservoir_c - self._aim_c)
            self._outputs["dac"] = min(max(round(code), 0), 255)
        self.link.ask("manual", seconds=seconds, **self._outputs | self._also)

    @contextlib.contextmanager
    def also(self, **outputs: Any) -> Iterator[None]:
        """Set further arguments of `manual` for a while. An error leaves them to end with the loan."""
        before, self._also = self._also, self._also | outputs
        self._renew(_LOAN_S)
        yield
        self._also = before
        self._renew(_LOAN_S)

    @contextlib.contextmanager
    def waiting(self) -> Iterator[None]:
        """Leave the outputs steady while a person is asked something."""
        self._renew(_LONG_LOAN_S)
        yield
        try:
            self._look()
        except LineDown:  # the laptop may have slept while it waited
            self.link.open()
            self._look()
        self._renew(_LOAN_S)

    def hand_back(self) -> str:
        """End the loan, and say what the chamber does now."""
        self._outputs = None
        try:
            self.link.ask("manual", seconds=0)
            self._look()
        except LineDown:
            return "The board will go back to what it was doing by itself, within an hour at most."
        if not self.has("cooler"):
            return "The board is logging, as before."
        if self.reading["mode"] == "off":
            return 'Control is off, as before. To start it, run "dewscale hold 50".'
        target = self.reading["target_rh_pct"]
        return "The chamber is holding " + (f"{target:g} %RH" if target else "its target") + ", as before."

    def tick(self, seconds: int = CYCLE_S) -> None:
        """Wait for a later cycle's readings."""
        before_s = self.now_s
        self.link.wait(max(seconds + 0.1 - self.status["ms"] / 1000, 0.1))
        self._look()
        if not 0 <= self.now_s - before_s < _LOAN_S:
            raise DewscaleError(
                "The readings have a gap: the computer slept, or the board restarted. "
                "Keep the computer awake, and start again."
            )
        if found := self.active(self.needs):
            raise DewscaleError(faults.message(found[0]))
        absent = parts.absent(self.settings)
        values = [math.nan if name in absent else self.reading[name] for name in Sample._fields[1:]]
        if None not in values:
            self.samples.append(Sample(self.now_s, *values))
        self._renew(_LOAN_S)

    def watch(self, seconds: float, until: Callable[[Sample], bool] = lambda _: False) -> list[Sample]:
        """The samples of the coming time, or up to the first that satisfies `until`."""
        first, end_s = len(self.samples), self.now_s + seconds
        while self.now_s < end_s and not (len(self.samples) > first and until(self.samples[-1])):
            self.tick(_SLOW_TICK_S)
        return self.samples[first:]

    def require(self, *needs: str) -> Sample:
        """Make sure that every sensor reads, and from now on stop at any of the named faults."""
        self.needs = needs
        if samples := self.watch(30, until=lambda _: True):
            return samples[-1]
        raise DewscaleError('A thermometer or the barometer does not answer. Run "dewscale selftest".')

    def try_weighing(self) -> dict[str, Any]:
        """One weighing that begins after this call, as `probe` reports it, whatever its outcome."""
        self._await_beam()
        self.link.ask("weigh")
        return self._await_beam()

    def _await_beam(self) -> dict[str, Any]:
        end_s = self.now_s + _WEIGHING_LIMIT_S
        self._paused_s = 0
        while self.now_s < end_s:
            weighing: dict[str, Any] = self.link.ask("probe")["weighing"]
            if weighing["phase"] is None:
                return weighing
            before_s = self.now_s
            self.tick()
            if weighing["phase"] in ("load", "press"):
                self._paused_s += self.now_s - before_s
        raise DewscaleError(
            "A weighing did not end. Press RUN on the Pico, or switch its supply off and on, and start again."
        )

    def _good_weighing(self) -> dict[str, Any]:
        for _ in range(_WEIGHING_TRIES):
            weighing = self.try_weighing()
            if weighing["outcome"] == "ok":
                return weighing
        outcome = weighing["outcome"]
        raise DewscaleError(f"Three weighings in a row have failed ({outcome}). {WEIGHING_REMEDIES[outcome]}")

    def weigh_counts(self) -> int:
        return abs(int(self._good_weighing()["step_counts"]))

    def weigh(self) -> Weighing:
        counts, per_g = self._good_weighing(), self.settings["beam_counts_per_g"]
        water_g = abs(counts["step_counts"]) / per_g - self.settings["beam_tare_g"]
        fan = bool(self._outputs and self._outputs["fan"])
        return Weighing(self.now_s, water_g, counts.get("error_counts", 0) / per_g, self._paused_s, fan)
