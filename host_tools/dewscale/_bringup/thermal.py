"""The part of the self-test that needs the cooler: drive, heat flow, cooling water, fan and bulbs."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

from dewscale._bringup import series
from dewscale._bringup.bench import COLDEST_C, CUTS, Bench, Sample
from dewscale._bringup.bulbs import WET_K
from dewscale._bringup.check import Check, chip_label
from dewscale_fw.board import pins
from dewscale_fw.safety import faults

_CODE = 180
_VOLTS = 10 * _CODE / 255
_USUAL_V_PER_K = 0.05  # Seebeck's, for 127 couples: a small correction while the tray is not yet cold
_FLOWING_A = 0.3
_PULSE_S = 60
_CLEAR_K, _LEAST_K, _MOST_K = 2, 0.7, 10  # changes that end the pulse, that count, and that are too much
_IDLE_K = 3  # a tray this near the heat sink hardly draws it from the cooling water's temperature
CHILL_K = 14
_FAN_PER_S = 1e-4  # the least by which the fan must speed the tray's approach to the air's temperature
_NOISE_S = 240  # enough readings to measure the bulbs' noise
_THERMOMETERS = ("dry", "wet", "reservoir", "sink")
# The least share of its rise that a sound heat sink sheds in 90 s: on water, and in air.
_SHED_ON_WATER, _SHED_IN_AIR = 0.45, 0.25


def run(bench: Bench, silent: set[str]) -> Iterator[Check]:
    """Each check rests on the one before, so the first to fail ends them; but the bulbs are always tried."""
    if not bench.has("cooler"):
        bench.watch(_NOISE_S)
        if not bench.has("hygrometer_only"):
            yield _bulbs(bench, silent, can_dry=False)
        return
    done, names = [], ("drive", "cooler", sink_check(bench), "fan")
    if missing := sorted(silent - {"beam", "fins", "" if bench.has("hygrometer_only") else "hygrometer"}):
        reason = f"needs the {chip_label(missing[0])}"
    else:
        for check in _in_turn(bench):
            done.append(check)
            yield check
            if not check.passed:
                break
        reason = f"needs the {done[-1].name}"
    for name in names[len(done) :]:
        yield Check(name, "not run", reason)
    bench.drive()
    if bench.has("hygrometer_only"):
        return
    if len(done) == 2:  # the cooler failed, perhaps because its thermometers are mixed up with the bulbs
        yield Check("psychrometer", "not run", reason)
    else:
        yield _bulbs(bench, silent, can_dry=len(done) == len(names))


def sink_check(bench: Bench) -> str:
    return "heat sink" if bench.has("air_sink") else "cooling water"


def _in_turn(bench: Bench) -> Iterator[Check]:
    bench.drive()
    idle = bench.watch(60)[-6:]
    if abs(idle[-1].sink_c - idle[-1].reservoir_c) < _IDLE_K:
        bench.found["coolant_c"] = series.mean(idle, "sink_c")
    yield _drive(bench)
    changes_k = _pulse(bench, idle)
    warmed = max(changes_k, key=changes_k.__getitem__)
    # Only the heat sink, on its water, sheds a pulse of heat this fast.
    after_c = series.column(bench.watch(90), f"{warmed}_c")
    rise_k = after_c.max() - getattr(idle[-1], f"{warmed}_c")
    shed = (after_c.max() - after_c[-1]) / max(rise_k, _LEAST_K)
    cooled = shed > (_SHED_IN_AIR if bench.has("air_sink") else _SHED_ON_WATER)
    yield _cooler(changes_k, sheds=shed > _SHED_ON_WATER)
    remedy = "Check the water's flow and temperature, and that the membrane presses the whole heat sink."
    if bench.has("air_sink"):
        remedy = "Clean its fins, let air reach its fan, and check the grease under the cooler."
    elif after_c[-1] > bench.settings["coolant_max_c"]:
        cooled = False
    seen = f"the heat sink shed {min(shed, 1):.0%} of its rise in 90 s, to {after_c[-1]:.1f} °C"
    yield Check.judge(sink_check(bench), seen, None if cooled else remedy)
    yield _fan(bench)


def _drive(bench: Bench) -> Check:
    idle_a = bench.link.ask("probe")["cooler_a"]
    if bench.active(("membrane-down",)):
        return Check("drive", "not run", "needs the pump")
    if bench.active(("water-leak",)):
        return Check("drive", "not run", "needs the leak sensor")
    if cuts := bench.active(CUTS):
        sign, _, cure = faults.words(cuts[0])
        return Check("drive", "FAIL", f"held off by {cuts[0]}", f'{sign}. {cure} Then run "dewscale clear".')
    # At rest a half bridge lets a cold module drive a little current backwards.
    bridge, pin = bench.has("pwm_drive"), f"GP{pins.GPIO['drive']}"
    if ((idle_a or 0) if bridge else abs(idle_a or 0)) > _FLOWING_A:
        part = f"the motor driver and its lead to {pin}" if bridge else "the regulator (Q2) and its op amp"
        cure = f"Switch off the supply, and check {part}."
        return Check("drive", "FAIL", f"{idle_a:.2f} A at drive 0", cure)
    bench.drive(_CODE)
    for _ in range(3):  # short of the time after which the board would raise an alarm and hold the cooler off
        bench.tick()
    probe = bench.link.ask("probe")
    amps, volts = probe["cooler_a"] or 0, probe["cooler_v"] or 0
    remedy = None
    if amps < -_FLOWING_A:
        remedy = "The meter is in backwards. Swap its IN+ and IN-."
    elif amps < _FLOWING_A:
        remedy = (
            f"Check the fuse, the cooler's leads, both thermal switches and the enable line, GP{pins.ENABLE}."
        )
        remedy += f" Then check the motor driver's 3.3 V, and its lead to {pin}." * bridge
    elif volts < 0.85 * _VOLTS:
        remedy = f"Expected {_VOLTS:.1f} V. Look for a short at the output, a weak supply or a loose lead."
    elif volts > 1.15 * _VOLTS:
        remedy = f"Expected {_VOLTS:.1f} V. Check the resistors that set the drive's gain."
        if bridge:
            remedy = f"Expected {_VOLTS:.1f} V. Check that the adapter gives 12 V, and the lead to {pin}."
    if not remedy and None not in (probe["sink_c"], probe["reservoir_c"]):
        across_k = probe["sink_c"] - probe["reservoir_c"]
        bench.found["resistance_ohm"] = (volts - _USUAL_V_PER_K * across_k) / amps
    return Check.judge("drive", f"{amps:.2f} A at {volts:.2f} V, at drive {_CODE}", remedy)


def _pulse(bench: Bench, idle: list[Sample]) -> dict[str, float]:
    """Let the drive run on, and return how far it takes each thermometer from its idle course."""

    def changes_k(sample: Sample) -> dict[str, float]:
        ahead_s = sample.t_s - series.mean(idle, "t_s")
        return {
            name: getattr(sample, f"{name}_c")
            - (series.mean(idle, f"{name}_c") + ahead_s * series.rate_per_s(idle, f"{name}_c"))
            for name in _THERMOMETERS
            if isfinite(getattr(sample, f"{name}_c"))
        }

    def enough(sample: Sample) -> bool:
        fall_k, rise_k = -min(changes_k(sample).values()), max(changes_k(sample).values())
        return min(fall_k, rise_k) > _CLEAR_K or rise_k > _MOST_K or min(sample[1:5]) < COLDEST_C - 2

    bench.watch(_PULSE_S, until=enough)
    bench.drive()
    return changes_k(bench.samples[-1])


def _cooler(changes_k: dict[str, float], sheds: bool) -> Check:
    cooled, warmed = min(changes_k, key=changes_k.__getitem__), max(changes_k, key=changes_k.__getitem__)
    seen = f"tray {changes_k['reservoir']:+.1f} K, heat sink {changes_k['sink']:+.1f} K"
    straps = "Set the thermometers' addresses as the guide to building the rig shows."
    if changes_k["reservoir"] < -_LEAST_K and changes_k["sink"] > _LEAST_K:
        remedy = None
    elif changes_k[cooled] > -_LEAST_K or changes_k[warmed] < _LEAST_K:
        remedy = (
            "Clamp the cooler with grease between tray and heat sink, and fix a thermometer firmly to each."
        )
    elif (cooled, warmed) != ("sink", "reservoir"):
        remedy = f"The {chip_label(cooled)} was cooled, and the {chip_label(warmed)} warmed. {straps}"
    elif sheds:
        remedy = f"The thermometers of tray and heat sink are swapped. {straps}"
    else:
        remedy = "The cooler heats the tray. Swap its two leads."
    return Check.judge("cooler", seen, remedy)


def warming_k_per_s(bench: Bench, **outputs: Any) -> float:
    """How much faster the tray warms with these outputs. Comparing before, with and after cancels drift."""
    rates = []
    for changed in ({}, outputs, {}):
        with bench.also(**changed):
            rates.append(series.rate_per_s(bench.watch(48)[4:], "reservoir_c"))
    return rates[1] - (rates[0] + rates[2]) / 2


def _draught(bench: Bench, name: str, does: str, remedy: str, **stilled: bool) -> Check:
    """Moving air brings a cold tray more heat than it gets with the `stilled` outputs."""
    aim_c = max(bench.samples[-1].dry_c - CHILL_K, COLDEST_C)
    bench.keep_tray(aim_c)
    bench.watch(300, until=lambda sample: sample.reservoir_c < aim_c + 2)
    last = bench.watch(120)[-1]  # for the heat sink to settle
    if (below_k := last.dry_c - last.reservoir_c) < CHILL_K / 3:
        remedy = "Check the cooler's grease and clamping, and how warm its heat sink is."
        return Check(name, "not run", f"the tray fell only {below_k:.1f} K below the air", remedy)
    bench.drive(bench.reading["dac"])
    _note_cooler(bench)
    gain_k_per_s = -warming_k_per_s(bench, **stilled)
    seen = f"{does} warms the cold tray by {60 * gain_k_per_s:z.2f} K/min"
    return Check.judge(name, seen, remedy if gain_k_per_s < _FAN_PER_S * below_k else None)


def _note_cooler(bench: Bench) -> None:
    """What the module's resistance does not account for is Seebeck's voltage."""
    probe = bench.link.ask("probe")
    volts, amps, sink_c, tray_c = (probe[name] for name in ("cooler_v", "cooler_a", "sink_c", "reservoir_c"))
    if None not in (volts, amps, sink_c, tray_c) and sink_c > tray_c and "resistance_ohm" in bench.found:
        bench.found["seebeck_v_per_k"] = (volts - amps * bench.found["resistance_ohm"]) / (sink_c - tray_c)


def _fan(bench: Bench) -> Check:
    remedy = f"Check the fan's 12 V and its driver on GP{pins.FAN}, and aim it at the tray."
    if bench.has("shutter"):
        remedy += f" See that the shutter opens, on GP{pins.GPIO['shutter']}."
    return _draught(bench, "fan", "it", remedy, fan=False)


def shutter(bench: Bench) -> Check:
    remedy = f"It stays open. Check its spring, its hinge and its driver on GP{pins.GPIO['shutter']}."
    return _draught(bench, "shutter", "opening it", remedy, shutter=False)


def _bulbs(bench: Bench, silent: set[str], can_dry: bool) -> Check:
    """In saturated air the bulbs read alike whichever way round they are, so dry it if need be."""
    if silent & {"dry", "wet"}:
        return Check("psychrometer", "not run", "needs the chips of the dry and wet bulbs")
    if can_dry:
        bench.keep_tray(bench.samples[-1].dry_c - CHILL_K)
        bench.watch(600, until=lambda sample: abs(sample.dry_c - sample.wet_c) > WET_K)
    dry_c, wet_c = bench.reading["dry_c"], bench.reading["wet_c"]
    if dry_c is None or wet_c is None:
        return Check("psychrometer", "not run", "a bulb has stopped answering", "Look for a loose lead.")
    seen, remedy = f"dry {dry_c:.2f} °C, wet {wet_c:.2f} °C", None
    if wet_c - dry_c > WET_K:
        remedy = "The bulbs are swapped. Move the wick to the other one, or exchange their addresses."
    elif dry_c - wet_c <= WET_K:
        if not can_dry and bench.has("cooler"):
            return Check(
                "psychrometer", "not run", seen, "Wet the wick, and lift the lid to let drier air in."
            )
        remedy = "The two bulbs read alike. Wet the wick, and see that it covers the wet bulb only."
    return Check.judge("psychrometer", seen, remedy)
