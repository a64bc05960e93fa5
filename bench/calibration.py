"""True RH after `dewscale calibrate`, and whether the stated intervals cover it. See docs/calibration.md."""

import argparse
import itertools
import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bench import random_rigs
from bench.hands import Hands
from bench.scores import visible_pct
from dewscale import DewscaleError
from dewscale._board.link import Link
from dewscale._bringup import beam, bulbs, coefficient, reference
from dewscale._bringup.bench import Bench
from dewscale.sim import rigs
from dewscale.sim.physics import Physics
from dewscale.sim.simulator import Simulator

TARGET_PCT = 0.3
HOLDS_PCT = (33, 54, 75)
MASSES_G = (50, 100, 200)
_SLOW_WICK = {"wick_w_per_k": 0.06, "wet_lag_s": 100}
OTHER_RIGS: dict[str, dict[str, dict[str, Any]]] = {
    "wick fed from a cup": {"psychrometer": {"wick_supply": "separate"}},
    "empty chamber": {"specimen": {"area_m2": 0}},
    "empty, wick from a cup": {"specimen": {"area_m2": 0}, "psychrometer": {"wick_supply": "separate"}},
    "0.2 m2 of spruce": {"specimen": {"area_m2": 0.2}},
    "slow wick": {"psychrometer": _SLOW_WICK},
    "leaky, at 85 kPa": {"chamber": {"leak_per_h": 0.2}, "room": {"pressure_pa": 85_000}},
    "coefficient 8e-4": {"psychrometer": {"coefficient_per_k": 8e-4}},
    "empty, slow wick": {"specimen": {"area_m2": 0}, "psychrometer": _SLOW_WICK},
}


def miscalibrated(offsets_k: Sequence[float], seed: int = 0, **changes: dict[str, Any]) -> Simulator:
    """A rig whose dry bulb, wet bulb and tray read high by the offsets, and whose beam is not nominal."""
    dry_k, wet_k, tray_k = offsets_k
    wrong = {"coefficient_per_k": 6.2e-4, "dry_offset_k": dry_k, "wet_offset_k": wet_k}
    changes["psychrometer"] = wrong | changes.get("psychrometer", {})
    changes["beam"] = {"counts_per_g": 1980, "tare_g": 1130} | changes.get("beam", {})
    simulator = Simulator(rigs.build(**changes), seed)
    simulator.apparatus.offsets_k["reservoir"] = tray_k
    return simulator


def true_rh_pct(simulator: Simulator, link: Link, target_pct: float) -> float:
    """The mean over one cycle of the room's thermostat, 40 minutes into a hold."""
    link.ask("hold", rh_pct=target_pct)
    link.wait(2400)
    seen: list[float] = []
    simulator.physics.on_truth = lambda truth: seen.append(truth.rh_pct)
    link.wait(1200)
    return float(np.mean(seen))


def worst_error_pct(simulator: Simulator, link: Link) -> float:
    return max(abs(true_rh_pct(simulator, link, target) - target) for target in HOLDS_PCT)


def _carry_out(link: Link, procedure: Callable[..., None], *arguments: object) -> None:
    bench = Bench(link)
    procedure(bench, *arguments)
    bench.hand_back()


def _trial(name: str, offsets_k: Sequence[float], seed: int, **changes: dict[str, Any]) -> list[float]:
    with miscalibrated(offsets_k, seed, **changes) as simulator, Link(simulator.line) as link:
        hands = Hands(simulator)
        errors = [worst_error_pct(simulator, link)]
        link.ask("stop", off=True)
        _carry_out(link, beam.calibrate, hands, MASSES_G)
        mass_error_g = link.ask("status")["mass_g"] - simulator.physics.tray_g
        _carry_out(link, bulbs.calibrate, hands)
        _carry_out(link, coefficient.against_tray, hands)
        found = link.ask("config")["settings"]["psychrometer_per_k"]
        errors.append(worst_error_pct(simulator, link))
        link.ask("config", settings={"psychrometer_per_k": 6.6e-4, "reservoir_correction_k": 0})
        _carry_out(link, reference.calibrate, hands, round(true_rh_pct(simulator, link, 35), 1))
        errors.append(worst_error_pct(simulator, link))
    print(f"{name:26}", *(f"{e:9.2f}" for e in errors), f"{found:11.3e} {mass_error_g:+9.3f}", flush=True)
    return errors


def _true_errors_pct(rig: rigs.Rig, settings: dict[str, float]) -> list[float]:
    """By how much a board with these settings reads above the specimen's RH, at 33 and 75 %."""
    bulbs = rig.psychrometer
    true_per_k = bulbs.coefficient_per_k * (1 + bulbs.coefficient_error)
    apart_k = (
        bulbs.wet_offset_k + settings["wet_correction_k"] - bulbs.dry_offset_k - settings["dry_correction_k"]
    )
    left = {
        "coefficient_per_k": settings["psychrometer_per_k"],
        "coefficient_error": true_per_k / settings["psychrometer_per_k"] - 1,
        "wet_error_k": bulbs.wet_error_k + apart_k,
    }
    return [
        visible_pct(Physics(rigs.changed(rig, psychrometer=left, chamber={"start_rh_pct": pct}))) - pct
        for pct in (33, 75)
    ]


def _laboratory(seed: int) -> dict[str, tuple[float, float]]:
    """Each calibration's error and interval. Every other laboratory has its specimen in."""
    rng = random.Random(f"thermometers {seed}")
    tables = rigs.as_dict(random_rigs.laboratory(seed))
    dry_k, wet_k, tray_k = (rng.uniform(-0.1, 0.1) for _ in range(3))
    tables["psychrometer"] |= {"dry_offset_k": dry_k, "wet_offset_k": wet_k}
    tables["specimen"]["area_m2"] *= seed % 2
    found = {}
    with miscalibrated((dry_k, wet_k, tray_k), seed, **tables) as simulator, Link(simulator.line) as link:
        hands, rig = Hands(simulator), simulator.rig

        def saved(name: str, procedure: Callable[..., None], *arguments: object) -> tuple[Any, Any]:
            try:
                _carry_out(link, procedure, hands, *arguments)
            except DewscaleError as refusal:
                print(f"  Laboratory {seed}, {name}: {refusal}")
                return None, None
            config = link.ask("config")
            return config["settings"], config["calibration"][name]

        def judge_rh(how: str, settings: Any, record: Any) -> None:
            if record:
                dry_pct, humid_pct = _true_errors_pct(rig, settings)
                found[f"{how}, at 33"] = (dry_pct, record["u95_pct"])
                found[f"{how}, at 75"] = (humid_pct, record["humid_u95_pct"])

        settings, record = saved("beam", beam.calibrate, MASSES_G)
        if record:
            error = settings["beam_counts_per_g"] / rig.beam.counts_per_g - 1
            found["beam, %"] = (100 * error, 100 * record["u95_share"])
        settings, record = saved("bulbs", bulbs.calibrate)
        if record:
            found["bulbs, K"] = (2 * settings["wet_correction_k"] - dry_k + wet_k, record["u95_k"])
        judge_rh("tray", *saved("coefficient", coefficient.against_tray))
        true_rh_pct(simulator, link, 40)
        read_pct = round(rng.gauss(100 * simulator.physics.rh, reference.USUAL_U95_PCT / 2), 1)
        judge_rh("hygrometer", *saved("coefficient", reference.calibrate, read_pct))
    print(f"Laboratory {seed}:", "; ".join(f"{name} {e:+.3f} ± {u:.3f}" for name, (e, u) in found.items()))
    return found


def coverage(seeds: range) -> None:
    results = [_laboratory(seed) for seed in seeds]
    print(f"{len(seeds)} laboratories (target: 90 % covered)\n{'':20}saved covered rms error   median ±")
    for name in dict.fromkeys(name for result in results for name in result):
        errors, intervals = np.array([result[name] for result in results if name in result]).T
        covered, rms = np.sum(abs(errors) <= intervals), np.sqrt(np.mean(errors**2))
        print(f"{name:20}{len(errors):5}{covered:8}{rms:10.3f}{np.median(intervals):11.3f}")


def ideal_rigs() -> None:
    print(f"Worst error of the true RH in holds at {HOLDS_PCT} %; the target is {TARGET_PCT}.")
    print(f"{'dry, wet, tray offsets':26}    before   by tray reference  A, by tray  beam, g")
    errors = []
    for seed, offsets_k in enumerate(itertools.product((0.1, -0.1), repeat=3)):
        errors.append(_trial(" ".join(f"{k:+}" for k in offsets_k), offsets_k, seed))
    print("With offsets of +0.1 -0.1 +0.1:")
    for seed, (name, changes) in enumerate(OTHER_RIGS.items(), len(errors)):
        errors.append(_trial(name, (0.1, -0.1, 0.1), seed, **changes))
    print(f"{'worst':26}", *(f"{e:9.2f}" for e in np.max(errors, axis=0)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("ideal", "labs"))
    parser.add_argument("--first", type=int, default=9300, help="the first laboratory's seed")
    parser.add_argument("--labs", type=int, default=20)
    options = parser.parse_args()
    if options.only != "labs":
        ideal_rigs()
    if options.only != "ideal":
        coverage(range(options.first, options.first + options.labs))


if __name__ == "__main__":
    main()
