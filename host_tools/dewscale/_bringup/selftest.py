"""The self-test: do one thing at a time, and see that the sensors show its effect."""

from collections import Counter
from collections.abc import Iterator

from dewscale._bringup import optional, seal, thermal
from dewscale._bringup.bench import WEIGHING_REMEDIES, Bench
from dewscale._bringup.check import Check, chip_label
from dewscale_fw.board import parts, pins

_STARTING_CYCLES = 3
_LISTENING_CYCLES = 6  # the barometer and the tachometer are read in every fifth


def run(bench: Bench, seal_minutes: float = seal.MINUTES) -> Iterator[Check]:
    """Each check of what is fitted, as soon as it is decided."""
    bench.spare_the_object()
    failed = set()
    for check in _basics(bench):
        if not check.passed:
            failed.add(check.name)
        yield check
    yield from optional.run(bench, failed, seal_minutes)


def _basics(bench: Bench) -> Iterator[Check]:
    bench.drive(fan=False)
    for _ in range(_STARTING_CYCLES):
        bench.tick()
    chips = dict(zip(parts.chips(bench.settings), _chips(bench), strict=True))
    yield from chips.values()
    if not bench.has("hygrometer_only"):
        yield _psychrometer_fan(bench)
    if bench.has("air_sink"):
        rpm = bench.link.ask("probe")["sink_fan_rpm"]
        remedy = f"Check its 12 V, and its tachometer's lead to GP{pins.GPIO['sink_tach']}."
        yield Check.judge("heat sink's fan", f"{rpm} rpm", None if rpm else remedy)
    silent = {name for name, check in chips.items() if not check.passed}
    if bench.has("beam"):
        yield _pump(bench, silent)
    yield from thermal.run(bench, silent)


def _chips(bench: Bench) -> Iterator[Check]:
    missed: Counter[str] = Counter()
    for _ in range(_LISTENING_CYCLES):
        bench.tick()
        probe = bench.link.ask("probe")
        missed.update(list(probe["silent"]))
    for name, (part, bus, address) in parts.chips(bench.settings).items():
        label, place = chip_label(name), f"{part} at 0x{address:02X} on bus {bus}"
        lines = "SDA (GP{}) and SCL (GP{})".format(*pins.BUSES[bus])
        if not missed[name]:
            value = probe.get(f"{name}_c")
            shown = "" if value is None else f", {value:.2f} °C"
            if name == "barometer":
                shown = f", {probe['pressure_pa']:.0f} Pa"
            yield Check(label, "pass", place + shown)
        elif missed[name] < _LISTENING_CYCLES:
            yield Check(label, "FAIL", f"{place} comes and goes", "Look for a loose lead or a weak pull-up.")
        elif any(not missed[other] for other, chip in parts.chips(bench.settings).items() if chip[1] == bus):
            remedy = "Check the chip's four leads and its address, against the guide to building the rig."
            yield Check(label, "FAIL", f"no {place}", remedy + _if_lacking(bench, name, missed))
        elif probe["bus_stuck"]:
            yield Check(label, "FAIL", f"bus {bus} is held low", f"Look for a short or water on {lines}.")
        else:
            remedy = f"Check the bus's 3.3 V and ground, and that {lines} are not swapped."
            yield Check(label, "FAIL", f"nothing answers on bus {bus}", remedy)


def _if_lacking(bench: Bench, chip: str, missed: Counter[str]) -> str:
    """A part that has no chip answering may not have been built."""
    if chip == "dac" and not missed["meter"]:
        return ' If this is the box rig, run "dewscale config rig=box".'
    for part in parts.fitted(bench.settings):
        if part is not parts.CORE and chip in part.chips and all(missed[name] for name in part.chips):
            gone = [other for other in parts.fitted(bench.settings) if part.name in (other.name, other.needs)]
            words = " ".join(f"{other.name}=false" for other in reversed(gone))
            return f' If the rig has no {part.name.replace("_", " ")}, run "dewscale config {words}".'
    return ""


def _psychrometer_fan(bench: Bench) -> Check:
    rpm, least = bench.link.ask("probe")["aspirator_rpm"], bench.settings["aspirator_min_rpm"]
    remedy = None
    if rpm == 0:
        remedy = f"Check the 12 V of the psychrometer's fan, and its tachometer's lead to GP{pins.TACH}."
    elif rpm < least:
        remedy = f"It should make {least:g} rpm or more. Clear its tube, and check its supply."
    return Check.judge("psychrometer's fan", f"{rpm} rpm", remedy)


def _pump(bench: Bench, silent: set[str]) -> Check:
    """The fan stays off, or a pump on the fan's pin would seem to work."""
    if "beam" in silent:
        return Check("pump", "not run", f"needs the {chip_label('beam')}")
    if bench.active(("cooler-stuck-on",)):  # the board may refuse to take the sink off its water
        return Check("pump", "not run", "the cooler is stuck on", "Switch off the cooler's supply now.")
    if bench.active(("water-leak",)):
        return Check("pump", "not run", "needs the leak sensor")
    weighing = bench.try_weighing()
    if weighing["outcome"] == "unsteady":
        weighing = bench.try_weighing()
    outcome = weighing["outcome"]
    if outcome == "no-step":
        bench.drive(fan=True)
        if bench.try_weighing()["outcome"] == "ok":
            remedy = f"Wire the pump to GP{pins.VALVE} and the fan to GP{pins.FAN}."
            return Check("pump", "FAIL", "the fan's output moves the load cell", remedy)
        return Check("pump", "FAIL", "the load cell feels nothing", WEIGHING_REMEDIES[outcome])
    if outcome != "ok":
        return Check("pump", "FAIL", f"the weighing failed ({outcome})", WEIGHING_REMEDIES[outcome])
    if weighing["stuck_down"]:
        remedy = f"Check that the pump is on GP{pins.VALVE}, its inlet clear and the water pressure enough."
        return Check("pump", "FAIL", "the membrane does not lift again", remedy)
    load_g = abs(weighing["step_counts"]) / bench.settings["beam_counts_per_g"]
    bench.found["water_g"] = load_g - bench.settings["beam_tare_g"]
    note = "" if "beam" in bench.config["calibration"] else " (not calibrated)"
    return Check("pump", "pass", f"the load cell takes {load_g:.0f} g{note}")
