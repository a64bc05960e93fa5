"""The self-test of the optional parts. It follows that of the cooler, so the tray is cold and the air dry."""

from collections.abc import Iterator

from dewscale._bringup import seal, series, thermal
from dewscale._bringup.bench import Bench
from dewscale._bringup.check import Check, chip_label
from dewscale._bringup.person import Person
from dewscale_fw.board import pins
from dewscale_fw.psychro import psychrometer_pa, saturation_pa

_STARTING_S = 12  # a board that has just been switched on has read every chip by then
_APART_PCT, _APART_K = 6, 1.5  # an uncalibrated psychrometer and a hygrometer, each at its worst
_FROM_TRAY_PCT, _FOLLOWING_S = 10, 1500  # an empty box comes so near to its tray in a third of this time
_PULSE_S = 40  # short of the time after which the board would raise an alarm
_FINS_K = 0.6  # a third of what the cooling pulse does to good fins
_IDLE_FINS_K = 2
_HEATER_K_PER_MIN = 0.25  # a quarter of what 15 W does to a half-full tray


def offer(bench: Bench, person: Person) -> None:
    """Ask whether to declare each part whose chips answer unbidden."""
    found = bench.link.ask("probe", find=True)["found"] if "parts" in bench.status else []
    if found:
        bench.watch(_STARTING_S)
        if bench.link.ask("probe")["silent"]:  # the stranger may be a missing chip, at a wrong address
            return
    for name in found:
        if person.agrees(f"Found the {name.replace('_', ' ')}, which the board is not using. Use it?"):
            bench.configure({name: True})
        else:
            person.tell(f'To use it later, run "dewscale config {name}=true".')


def run(bench: Bench, failed: set[str], seal_minutes: float) -> Iterator[Check]:
    """`failed` names the checks that have not passed. Each row gives those that its test rests on."""
    rows = (
        ("leak_sensor", "leak sensor", _leak_sensor, ()),
        ("hygrometer_only", "hygrometer", _hygrometer_alone, ("hygrometer chip", "fan"))
        if bench.has("hygrometer_only")
        else ("hygrometer", "hygrometer", _hygrometer, ("hygrometer chip", "barometer chip", "psychrometer")),
        ("shutter", "shutter", thermal.shutter, ("fan",)),
        ("air_unit", "air unit", _air_unit, (chip_label("fins"), "psychrometer")),
        ("tray_heater", "tray heater", _tray_heater, (thermal.sink_check(bench),)),
        (
            "shutter",
            "shutter seal",
            lambda _: seal.check(bench, seal_minutes),
            ("shutter", "pump", "psychrometer"),
        ),
    )
    for part, name, test, needs in rows:
        if bench.has(part):
            lacking = [need for need in needs if need in failed]
            check = Check(name, "not run", f"needs the {lacking[0]}") if lacking else test(bench)
            failed |= set() if check.passed else {name}
            yield check


def _leak_sensor(bench: Bench) -> Check:
    if bench.link.ask("probe")["leak"]:
        remedy = f"Mend any leak, dry the sensor, and look for a short on GP{pins.GPIO['leak']}."
        return Check("leak sensor", "FAIL", "wet", remedy)
    return Check("leak sensor", "pass", "dry. A cut lead looks the same, so try it once in water")


def _hygrometer(bench: Bench) -> Check:
    before = bench.link.ask("probe")
    dry_c, wet_c, pressure_pa = series.settled(bench.watch(60), bench.settings)
    after = bench.link.ask("probe")
    if None in (before["hygrometer_pct"], after["hygrometer_pct"]):
        return Check("hygrometer", "FAIL", "it has stopped answering", "Look for a loose lead.")
    pct, air_c = ((before[name] + after[name]) / 2 for name in ("hygrometer_pct", "hygrometer_c"))
    bulbs_pa = psychrometer_pa(dry_c, wet_c, pressure_pa, bench.settings["psychrometer_per_k"])
    bulbs_pct = 100 * bulbs_pa / saturation_pa(air_c)
    remedy = None
    if abs(air_c - dry_c) > _APART_K:
        remedy = "Hang it in the moving air beside the specimen, away from the tray, the walls and the fins."
    elif abs(pct - bulbs_pct) > _APART_PCT:
        remedy = "One of them is wrong. Replace the wick; if they still differ, replace the hygrometer."
    seen = f"{pct:.1f} %RH at {air_c:.2f} °C; the psychrometer gives {bulbs_pct:.1f} at {dry_c:.2f}"
    return Check.judge("hygrometer", seen, remedy)


def _hygrometer_alone(bench: Bench) -> Check:
    """The only other witness is the tray, to whose dew point closed air comes."""
    if not bench.has("cooler"):
        return Check("hygrometer", "pass", "it answers; this rig has nothing to compare it with")

    def pct_and_tray_pct() -> tuple[float, float]:
        last, pct = bench.samples[-1], bench.reading["hygrometer_pct"] or 0
        return pct, 100 * saturation_pa(last.reservoir_c) / saturation_pa(last.dry_c)

    def agree(_: object) -> bool:
        pct, tray_pct = pct_and_tray_pct()
        return abs(pct - tray_pct) < _FROM_TRAY_PCT

    bench.keep_tray(bench.samples[-1].dry_c - thermal.CHILL_K)
    bench.watch(300)
    bench.watch(_FOLLOWING_S, until=agree)
    remedy = "Close the lid, take out any specimen and fill the tray. If they still differ, replace it."
    seen = "{:.1f} %RH; the tray would give {:.1f}".format(*pct_and_tray_pct())
    return Check.judge("hygrometer", seen, None if agree(None) else remedy)


def _air_unit(bench: Bench) -> Check:
    def fins_k() -> float:
        probe = bench.link.ask("probe")
        return float(probe["fins_c"] - probe["dry_c"]) if probe["fins_c"] and probe["dry_c"] else 0

    rpm, idle_k = bench.link.ask("probe")["air_fan_rpm"], fins_k()
    if bench.active(("air-fan-stop",)):
        no_fan = f"Check its fan's 12 V, and the tachometer's lead to GP{pins.GPIO['air_tach']}."
        return Check("air unit", "FAIL", f"its fan makes {rpm} rpm", no_fan)
    if idle_k > _IDLE_FINS_K:
        unplug = "Unplug it, and check its bridge and the switch in series with that."
        return Check("air unit", "FAIL", f"its fins are {idle_k:.1f} K above the air while it is off", unplug)
    changes_k = []
    for air_pct in (-100, 50):
        before_k = fins_k()
        with bench.also(air_pct=air_pct):
            bench.watch(_PULSE_S)
            changes_k.append(fins_k() - before_k)
    cooled_k, warmed_k = changes_k
    remedy = None
    if cooled_k > _FINS_K:
        remedy = "It heats when it should cool. Swap its two leads, or repair a bridge that is stuck on."
    elif cooled_k > -_FINS_K or fins_k() - idle_k < _FINS_K:
        remedy = (
            f"Check its fuse, its thermal switch, the enable line (GP{pins.GPIO['air_enable']}), "
            f"GP{pins.GPIO['air_heat']} and GP{pins.GPIO['air_cool']}, and its thermometer's contact."
        )
    return Check.judge("air unit", f"fins {cooled_k:+.1f} K, then {warmed_k:+.1f} K; fan {rpm} rpm", remedy)


def _tray_heater(bench: Bench) -> Check:
    bench.drive()
    bench.watch(60)  # for the heat sink to settle
    k_per_min = 60 * thermal.warming_k_per_s(bench, heater_pct=100)
    remedy = (
        f"Check its fuse, its thermal switch, its grease, and that its driver on GP{pins.GPIO['heater']} "
        "is not stuck on."
    )
    seen = f"it warms the tray by {k_per_min:z.2f} K/min"
    return Check.judge("tray heater", seen, remedy if k_per_min < _HEATER_K_PER_MIN else None)
