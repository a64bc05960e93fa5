"""Everything on the far side of the Pico's pins: the physics, the chips and the wiring between them."""

import errno
import random
from functools import partial

from dewscale.sim import chips
from dewscale.sim.balance import Balance
from dewscale.sim.beam import Beam
from dewscale.sim.faults import Fault
from dewscale.sim.physics import Physics
from dewscale.sim.rigs import Rig
from dewscale_fw.board import parts, pins

_ASPIRATOR_RPM = 6000
_FRESH_S = 0.02  # the physics is not stepped for less
_AIR_FAN_RPM, _SINK_FAN_RPM = 3000, 1500
_REFILL_G = 50
_CABLE_HZ = (150_000, 400_000)  # the fastest that each bus's length of cable allows
_UNPOWERED = ("aspirator-stop", "cooler-open")  # how the physics sees a mains cut, besides fan and valve


class Apparatus:
    """Whoever drives it moves `now_s` forward. Change `wiring`, `thermometers` or `buses` to miswire it."""

    def __init__(self, rig: Rig, seed: int) -> None:
        self.now_s = 0.0
        self.physics = physics = Physics(rig, seed)
        self._rng = rng = random.Random(f"chips {seed}")
        self.beam = Beam(physics, random.Random(f"beam {seed}"))
        self.balance = Balance(physics, seed)
        self.levels: dict[int, float] = dict.fromkeys((*pins.OUTPUTS, pins.LOW_RIPPLE), 0)
        self.wiring = {"enabled": pins.ENABLE, "fan": pins.FAN, "valve": pins.VALVE}
        self.thermometers = {name: name for name in physics.sensed}  # chip: where it is mounted
        self.offsets_k = {"dry": rig.psychrometer.dry_offset_k, "wet": rig.psychrometer.wet_offset_k}
        self.offsets: list[Fault] = []
        self._converter = chips.Nau7802(self._beam_counts, lambda: rng.gauss(0, 500), rng.uniform(0.97, 1.03))
        self._hygrometer = chips.Sht45(self._pct_and_c)
        self.chips: dict[str, chips.Chip] = {
            **{
                name: chips.Tmp117(partial(self._sensed_c, name), rng.uniform(0.95, 1.05))
                for name in physics.sensed
            },
            "barometer": chips.Bmp390(lambda: physics.pressure_pa + rng.gauss(self._offset("barometer"), 2)),
            "beam": self._converter,
            "dac": chips.Mcp4706(self._set_code),
            "meter": chips.Ina260(self._meter),
            "hygrometer": self._hygrometer,
        }
        self.buses = {
            (bus, address): name for name, (_, bus, address) in parts.chips(vars(rig.parts)).items()
        }
        self.held_clocks = [0] * len(pins.BUSES)  # a chip holds SDA low until it has had this many
        self.bus_hz = [pins.BUS_HZ] * len(pins.BUSES)
        self._cable_hz: tuple[float, ...] = _CABLE_HZ
        self._lost: set[str] = set()
        self._injected: set[str] = set()
        self.power_up()

    def forgive(self) -> None:
        """Fit short cables and lenient chips, on which release 0.1.0 of the firmware runs too."""
        self._cable_hz = (max(_CABLE_HZ),) * len(pins.BUSES)
        for chip in self.chips.values():
            chip.forgiving = True
        self.power_up()

    def power_up(self) -> None:
        for chip in self.chips.values():
            chip.reset(self.now_s)

    def sync(self) -> None:
        if self.now_s - self.physics.t_s > _FRESH_S:
            self.physics.advance(self.now_s)

    def _offset(self, sensor: str) -> float:
        """What the injected faults add to a sensor's reading."""
        if not self.offsets:
            return 0.0
        return sum(fault.size_at(self.now_s) for fault in self.offsets if fault.name == sensor + "-offset")

    def _sensed_c(self, name: str, at_s: float) -> float:
        self.sync()
        physics, place = self.physics, self.thermometers[name]
        felt = physics.thermometers
        now_c = felt.now[place]
        then_c = now_c + (now_c - felt.before[place]) * (at_s - physics.t_s) / physics.step_s
        if self.offsets:
            then_c += self._offset(name)
        return then_c + self._rng.gauss(self.offsets_k.get(name, 0), physics.rig.psychrometer.noise_k)

    def _beam_counts(self, at_s: float) -> float:
        if self.now_s - self.physics.t_s > 1:
            self.sync()
        return self.beam.counts(at_s, self._offset("beam"))

    def _meter(self) -> tuple[float, float]:
        self.sync()
        return self.physics.cooler_a + self._rng.uniform(-0.005, 0.005), self.physics.cooler_v

    def _pct_and_c(self) -> tuple[float, float]:
        self.sync()
        assert self.physics.hygrometer
        return self.physics.hygrometer.rh_pct + self._offset("hygrometer"), self.physics.hygrometer.air_c

    def _set_code(self, code: int) -> None:
        self.sync()
        self.physics.code = code

    def set_fault(self, name: str, on: bool) -> None:
        self.sync()
        physics = self.physics
        (self._injected.add if on else self._injected.discard)(name)
        implied = _UNPOWERED if "mains-cut" in self._injected else ()
        for fault in (name, *_UNPOWERED) if name == "mains-cut" else (name,):
            present = fault in self._injected or fault in implied
            (physics.faults.add if present else physics.faults.discard)(fault)
        if name.endswith("-lost"):
            chip = name.removesuffix("-lost")
            (self._lost.add if on else self._lost.discard)(chip)
            if not on and chip in self.chips:
                self.chips[chip].reset(self.now_s)
        elif name == "hygrometer-garbled":
            self._hygrometer.garbled = on
        elif name == "balance-tared" and on:
            self.balance.press_tare()
        elif name == "bulbs-swapped":
            self.thermometers |= {"dry": "wet", "wet": "dry"} if on else {"dry": "dry", "wet": "wet"}
        elif name in ("tray-empty", "tray-full", "tray-refill") and on:
            full_g = physics.rig.reservoir.capacity_g
            physics.pour(
                {"tray-empty": 0, "tray-full": full_g}.get(name, min(physics.tray_g + _REFILL_G, full_g))
            )
        self._apply_pins()

    def set_pin(self, pin: int, level: float) -> None:
        """A modulated pin's level is its duty."""
        if pin in self.levels:
            if self.levels[pin] != level:
                self.levels[pin] = level
                self._apply_pins()
        elif level == 0:
            for bus, (_, scl) in enumerate(pins.BUSES):
                if pin == scl and self.held_clocks[bus]:
                    self.held_clocks[bus] -= 1

    def _apply_pins(self) -> None:
        self.sync()
        physics = self.physics
        self._converter.low_ripple = bool(self.levels[pins.LOW_RIPPLE])
        powered = "mains-cut" not in physics.faults
        levels, gpio, wiring = self.levels, pins.GPIO, self.wiring
        enabled = powered and bool(levels.get(wiring["enabled"]))
        fan = powered and bool(levels.get(wiring["fan"]))
        valve = powered and bool(levels.get(wiring["valve"]))
        if physics.fan and not fan:
            self.beam.fan_stopped()
            self.balance.fan_stopped()
        physics.enabled, physics.fan = enabled, fan
        physics.shutter_open = bool(levels[gpio["shutter"]])
        physics.air_enabled = bool(levels[gpio["air_enable"]])
        physics.air_heat, physics.air_cool = levels[gpio["air_heat"]], levels[gpio["air_cool"]]
        physics.heater = levels[gpio["heater"]]
        physics.cooler.duty = levels[gpio["drive"]]
        if valve != physics.valve and "valve-stuck" not in physics.faults:
            physics.valve = valve
            self.beam.valve_moved()

    def bus_stuck(self, bus: int) -> bool:
        return self.held_clocks[bus] > 0 or "bus-stuck" in self.physics.faults

    def get_pin(self, pin: int) -> int:
        if pin == pins.GPIO["leak"]:
            self.sync()
            wet = self.physics.leak_wet or "leak-sensor-shorted" in self.physics.faults
            return int(not (wet and self.physics.rig.parts.leak_sensor))
        return int(not any(pin == sda and self.bus_stuck(bus) for bus, (sda, _) in enumerate(pins.BUSES)))

    def tach_pulse_s(self, pin: int = pins.TACH) -> float | None:
        """The length of each high and each low of a tachometer, or None if it stands still."""
        if pin == pins.GPIO["sink_tach"]:
            return 15 / _SINK_FAN_RPM if self.physics.cooler.fan_running else None
        if pin != pins.TACH:
            return 15 / _AIR_FAN_RPM if self.physics.air_fan_running else None
        still = "aspirator-stop" in self.physics.faults or self.physics.rig.parts.hygrometer_only
        return None if still else 15 / _ASPIRATOR_RPM

    def chip_at(self, bus: int, address: int) -> chips.Chip:
        """The chip that answers, or the OSError that MicroPython would raise."""
        if self.held_clocks[bus] or "bus-stuck" in self.physics.faults:
            raise OSError(errno.ETIMEDOUT, "I2C timeout")
        name = self.buses.get((bus, address))
        if name is None or name in self._lost or self.bus_hz[bus] > self._cable_hz[bus]:
            raise OSError(errno.EIO, "no acknowledgement")
        return self.chips[name]
