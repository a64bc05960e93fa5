"""One sensor reads wrong, in a random laboratory and at a random moment. What does it cost, and what is said?

The cost is the worst difference in true RH from the same run with no fault.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from bench import random_rigs
from bench.scores import HOUR_S, visible_pct
from dewscale._board.link import Link
from dewscale._board.messages import Event, Reading
from dewscale.sim import rigs
from dewscale.sim.faults import Fault
from dewscale.sim.moisture import saturation_pa
from dewscale.sim.simulator import Simulator

MOMENTS = ("settled", "step", "reset", "first start")
# fault: the word by which an alarm names its part, and the least and the most of its size
_OFFSETS = {
    "dry-offset": ("dry bulb", 0.5, 4),
    "wet-offset": ("wet bulb", 0.5, 3),
    "reservoir-offset": ("tray thermometer", 0.5, 4),
    "hygrometer-offset": ("hygrometer", 3, 20),
    "barometer-offset": ("barometer", 3000, 30_000),
    "beam-offset": ("load cell", 1, 20),
}
_WICKS = {"wick-dry": "wet bulb", "wick-drying": "wet bulb", "wick-fouling": "wet bulb"}
_OTHERS = {
    "bulbs-swapped": "swap",
    "dry-wetted": "dry bulb",
    "tray-probe-out": "tray thermometer",
    "fan-slow": "fan",
}
_STEP_S, _LOOK_S, _AFTER_S, _SLOW_S = 2 * HOUR_S, 300, HOUR_S, 6 * HOUR_S
_WORTH_PCT = 3


class Setting(NamedTuple):
    seed: int
    hygrometer: bool
    moment: str
    targets_pct: tuple[float, float]  # before and after the step
    start_s: float
    reset_s: float | None


class Run(NamedTuple):
    times_s: list[float]
    true_pct: list[float]
    missed_pct: list[float]  # how far the RH lay outside the range that the board reported
    alarms: list[Event]


class Outcome(NamedTuple):
    setting: Setting
    fault: Fault
    cost_pct: float
    worst_s: float  # when, from the fault's start
    named: bool | None  # whether the first alarm named the part; None if there was none
    late_s: float | None  # from a disagreement of `_WORTH_PCT` to the first alarm, if it grew so large
    missed_pct: list[float]
    alarms: list[Event]


def draw_setting(seed: int) -> Setting:
    rng, moment = random.Random(f"setting {seed}"), MOMENTS[seed // 2 % len(MOMENTS)]
    earliest_s, span_s = {"step": (_STEP_S, 1500), "first start": (120, 1500)}.get(
        moment, (_STEP_S + HOUR_S, HOUR_S)
    )
    start_s = earliest_s + rng.uniform(0, span_s)
    reset_s = start_s - rng.uniform(30, 300) if moment == "reset" else None
    return Setting(seed, bool(seed % 2), moment, (rng.uniform(38, 80), rng.uniform(38, 80)), start_s, reset_s)


def draw_faults(setting: Setting, count: int) -> Iterator[Fault]:
    rng = random.Random(f"faults {setting.seed}")
    names = [*_OFFSETS, *_OFFSETS, *_WICKS, *_OTHERS]
    for name in rng.sample([n for n in names if setting.hygrometer or n != "hygrometer-offset"], count):
        _, least, most = _OFFSETS.get(name, ("", 0, 0))
        ramp_s = rng.uniform(HOUR_S, _SLOW_S - _AFTER_S) if most and rng.random() < 0.5 else 0
        length_s = _SLOW_S if name == "wick-fouling" else ramp_s + _AFTER_S
        yield Fault(name, setting.start_s, length_s, rng.choice((-1, 1)) * rng.uniform(least, most), ramp_s)


def run(setting: Setting, fault: Fault | None) -> Run:
    rig = rigs.changed(random_rigs.laboratory(setting.seed), parts={"hygrometer": setting.hygrometer})
    injected = [Fault("power-cut", setting.reset_s, 10)] if setting.reset_s else []
    said: list[Reading | Event] = []
    found = Run([], [], [], [])
    with (
        Simulator(rig, setting.seed, injected + ([fault] if fault else [])) as simulator,
        Link(simulator.line, said.append) as link,
    ):
        physics = simulator.physics

        def note(_: object) -> None:
            found.times_s.append(physics.t_s)
            found.true_pct.append(100 * physics.rh)

        physics.on_truth = note
        simulator.calibrate(link)
        steps = [{"rh_pct": round(pct, 1), "duration_s": int(_STEP_S)} for pct in setting.targets_pct]
        link.run({"name": "sensors", "repeat": 1, "then": "hold", "steps": steps})
        simulator.run_until(setting.start_s)
        link.open()
        for look in range(1, int((fault.length_s if fault else _SLOW_S) / _LOOK_S)):
            simulator.run_until(setting.start_s + look * _LOOK_S)
            status, rh_pct = link.ask("status"), visible_pct(physics)
            found.missed_pct.append(max(status["rh_low_pct"] - rh_pct, rh_pct - status["rh_high_pct"], 0))
    alarms = [event for event in said if isinstance(event, Event) and event.kind == "alarm"]
    return found._replace(alarms=[event for event in alarms if not event.text.startswith("power-cut")])


def _worth_pct(fault: Fault, rh_pct: float) -> float:
    """The disagreement that the whole fault makes between psychrometer and tray, at 23 °C, in %RH."""
    full_pa, pa_per_k = saturation_pa(23), 67
    pa = {
        "dry-offset": pa_per_k,
        "wet-offset": pa_per_k + 0.064 * saturation_pa(9.5 + 0.14 * rh_pct),
        "reservoir-offset": 0.065 * rh_pct / 100 * full_pa,
    }
    return float(100 * abs(fault.size) * pa.get(fault.name, 0) / full_pa)


def outcome(setting: Setting, fault: Fault, sound: Run) -> Outcome:
    faulty = run(setting, fault)
    costs_pct = (abs(a - b) for a, b in zip(faulty.true_pct, sound.true_pct, strict=False))
    cost_pct, worst_s = max(zip(costs_pct, faulty.times_s, strict=False))
    word = (_WICKS | _OTHERS).get(fault.name) or _OFFSETS[fault.name][0]
    named = word in faulty.alarms[0].text.partition(". ")[0] if faulty.alarms else None
    worth_pct, late_s = _worth_pct(fault, setting.targets_pct[1]), None
    if fault.ramp_s and worth_pct > _WORTH_PCT:
        said_s = faulty.alarms[0].uptime_s + (setting.reset_s or 0) if faulty.alarms else faulty.times_s[-1]
        late_s = said_s - fault.start_s - fault.ramp_s * _WORTH_PCT / worth_pct
    return Outcome(
        setting, fault, cost_pct, worst_s - fault.start_s, named, late_s, faulty.missed_pct, faulty.alarms
    )


def _kind(found: Outcome) -> tuple[str, str, float | None]:
    """The row of the summary, and its target."""
    setting, fault = found.setting, found.fault
    rig = "with a hygrometer" if setting.hygrometer else "without one"
    if fault.name in _WICKS:
        moment = setting.moment if setting.moment in MOMENTS[2:] else "running"
        return rig, f"wick, {moment}", {"running": 3, "reset": 5, "first start": 8}[moment]
    kind = ("slow" if fault.ramp_s else "sudden") + (", first start" if setting.moment == MOMENTS[3] else "")
    return rig, kind, 3 if setting.hygrometer else None if fault.ramp_s else 5


def summarise(outcomes: list[Outcome]) -> None:
    rows = defaultdict(list)
    for found in outcomes:
        rows[_kind(found)].append(found)
    for (rig, kind, target), row in sorted(rows.items(), key=lambda item: item[0][:2]):
        costs, lates = [f.cost_pct for f in row], [f.late_s / 60 for f in row if f.late_s is not None]
        print(
            f"{rig:18}{kind:20}{len(row):4} faults; cost: median {median(costs):.1f}, worst {max(costs):.1f}",
            f"({sum(cost <= target for cost in costs)} within {target});" if target else ";",
            f"named {sum(f.named is True for f in row)}, misnamed {sum(f.named is False for f in row)};",
            f"said within 45 min {sum(late <= 45 for late in lates)} of {len(lates)}" if lates else "",
        )
    missed = [pct for found in outcomes for pct in found.missed_pct]
    print(f"The range held the RH at {100 * missed.count(0) / len(missed):.1f} % of {len(missed)} looks,")
    print(f"and missed it by {max(missed):.1f} at most.")


def show(found: Outcome) -> None:
    setting, fault = found.setting, found.fault
    print(
        f"{setting.seed} {'hygrometer' if setting.hygrometer else '':10} {setting.moment:11}",
        f"{setting.targets_pct[0]:.0f}-{setting.targets_pct[1]:.0f} {fault.name:17} {fault.size:+8.1f}",
        f"in {fault.ramp_s / HOUR_S:.1f} h: cost {found.cost_pct:4.1f} at {found.worst_s / 60:.0f} min,",
        f"missed {max(found.missed_pct):.1f},",
        "MISNAMED" * (found.named is False) + (f" late {found.late_s / 60:.0f}" if found.late_s else ""),
        *(event.text.partition(":")[0] for event in found.alarms),
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=9300, help="the first laboratory's seed")
    parser.add_argument("--labs", type=int, default=40)
    parser.add_argument("--faults", type=int, default=4, help="in each laboratory")
    options = parser.parse_args()
    outcomes, false = [], {}
    for seed in range(options.first, options.first + options.labs):
        setting = draw_setting(seed)
        sound = run(setting, None)
        if sound.alarms:
            false[seed] = [event.text.partition(". ")[0] for event in sound.alarms]
        for fault in draw_faults(setting, options.faults):
            outcomes.append(outcome(setting, fault, sound))
            show(outcomes[-1])
    summarise(outcomes)
    print(f"False alarms in {len(false)} of {options.labs} laboratories with no fault:", false or "none")


if __name__ == "__main__":
    main()
