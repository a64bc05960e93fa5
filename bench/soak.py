"""Weeks under MicroPython on real littlefs: undisturbed, then with power cuts and no laptop."""

import argparse
import contextlib
import os
import random
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np

from bench.heap import store_real_calibration
from dewscale import _programme
from dewscale._board.line import LineDown
from dewscale._board.messages import Decoder, Event, Reading
from dewscale._run.reader import Run
from dewscale._run.recorder import Recorder
from dewscale.sim import experiment, faults, rigs
from dewscale.sim.faults import Fault
from dewscale.sim.micropython.host import MicroPython
from dewscale.sim.simulator import Simulator

_DAY_S = 86_400
_WEIGHING_G = 0.02  # rms, on a bench that does not shake
Check = tuple[str, bool]


def disturbances(days: int, cuts: int) -> list[Fault]:
    """Cuts of 0.1 s to 17 min. As many absences of a minute to 11 hours, and one of a fifth of the run."""
    rng = random.Random(days)
    found = [Fault("usb-unplug", days * _DAY_S / 2, days * _DAY_S / 5)] if cuts else []
    for _ in range(cuts):
        found.append(Fault("power-cut", rng.uniform(60, days * _DAY_S), 10 ** rng.uniform(-1, 3)))
        found.append(
            Fault(rng.choice(faults.HOST), rng.uniform(60, days * _DAY_S), 10 ** rng.uniform(1.8, 4.6))
        )
    return found


class Watch:
    """Sees what the recorder cannot: each boot's true length, the truth, and every line sent."""

    def __init__(self, simulator: Simulator) -> None:
        self.lives: dict[int, list[float]] = {}  # by reset: the times of its first and last cycles
        self.sent: dict[tuple[int, int], Reading | Event] = {}
        self.contradicted = 0
        self.heaps: list[int] = []
        self.held_days: list[float] = []
        self.promised_days = 0.0
        self.water: list[tuple[float, float]] = []
        self.rig = simulator.rig
        self._simulator = simulator
        self._decoder = Decoder()
        self._calibrated = False
        simulator.pico.on_feed, simulator.pico.on_write = self._cycle, self._write
        simulator.physics.on_truth = lambda truth: self.water.append((truth.t_s, truth.reservoir_g))

    def _cycle(self) -> None:
        now_s = self._simulator.now_s
        self.lives.setdefault(self._simulator.pico.resets, [now_s, now_s])[1] = now_s

    def _write(self, data: bytes) -> None:
        for record in self._decoder.feed(data):
            if isinstance(record, Event) or (
                isinstance(record, Reading) and record.values["mass_g"] is not None
            ):
                self.contradicted += self.sent.setdefault(record[:2], record) != record

    def turn(self, recorder: Recorder) -> None:
        if recorder.connected and not self._calibrated:
            with contextlib.suppress(LineDown):
                store_real_calibration(recorder.link)
                self._calibrated = True
        if recorder.connected and recorder.status["uptime_s"] > 600:
            with contextlib.suppress(LineDown):
                self.heaps.append(recorder.link.ask("probe")["free_bytes"])
                oldest = recorder.link.ask("journal")["place"] >> 16
                self.promised_days = recorder.status["journal_days"]
                if oldest:  # the ring has come round
                    newest = recorder.status["journal"] >> 16
                    self.held_days.append(self._simulator.now_s / _DAY_S * (newest - oldest) / (newest + 1))


def check_records(run: Run, watch: Watch, days: int, cuts: int) -> list[Check]:
    lives = list(watch.lives.values())
    keys, gaps_s, errors_g = [], [], []
    times_s, water_g = np.array(watch.water).T
    for (boot, cursor), (first_s, last_s) in zip(run.readings(["seq", "mass_g"]), lives, strict=True):
        rows = np.array(cursor.fetchall(), dtype=float)
        keys += [(boot.number, int(seq)) for seq in rows[:, 1]]
        gaps_s.append(np.diff([0, *rows[:, 0], round(last_s - first_s)]).max())
        weighed = rows[~np.isnan(rows[:, 2])]
        errors_g += list(weighed[:, 2] - np.interp(first_s + weighed[:, 0], times_s, water_g))
    events = list(run.events())
    stored = set(keys)
    told = [(event.kind, event.text) for event in events]
    lost = sum(key not in stored for key, record in watch.sent.items() if isinstance(record, Reading))
    lost += max(sum(isinstance(record, Event) for record in watch.sent.values()) - len(events), 0)
    doubled = len(keys) - len(stored) + watch.contradicted
    steps = sorted({int(text.split()[1]) for kind, text in told if kind == "step"})
    alarms = sorted({text.split(":")[0] for kind, text in told if kind == "alarm"})
    repeated_s = sum(last_s - first_s for first_s, last_s in lives) - days * _DAY_S
    rms_g, worst_g = np.sqrt(np.mean(np.square(errors_g))), np.abs(errors_g).max()
    return [
        (f"{len(lives)} boots, {len(keys)} readings, {len(events)} events", True),
        (f"lost {lost}, doubled {doubled}", lost == doubled == 0 and "gap" not in dict(told)),
        (f"longest powered time without a stored reading: {max(gaps_s):.0f} s", max(gaps_s) <= 60),
        (
            f"{len(errors_g)} weighings, {rms_g:.4f} g rms from the truth, at worst {worst_g:.3f} g",
            rms_g < _WEIGHING_G + watch.rig.beam.vibration_g,
        ),
        (
            f"{len(steps)} steps and an end",
            steps == list(range(1, 2 * days + 1)) and "finished" in dict(told),
        ),
        (f"ran {repeated_s:.0f} s longer than the programme", repeated_s < 60 * cuts + 700),
        (f"alarms: {', '.join(alarms) or 'none'}", alarms == ["power-cut"] * bool(cuts)),
    ]


def _keep_to_one_core(number: int) -> None:
    """Host and guest only take turns, and waking each other across cores takes longer than their work."""
    if sys.platform == "linux":
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, {cores[number % len(cores)]})


def soak(rig: str, days: int, cuts: int, number: int = 0) -> list[Check]:
    _keep_to_one_core(number)
    programme = _programme.load("nordtest") | {"repeat": days}
    with tempfile.TemporaryDirectory() as folder:
        path, runtime = Path(folder, "run.db"), MicroPython(Path(folder, "flash"))
        with Simulator(rigs.load(rig), 1, disturbances(days, cuts), runtime) as simulator:
            watch = Watch(simulator)
            experiment.record_programme(simulator, programme, path, on_turn=watch.turn)
            erases = simulator.pico.erases
        with Run(path) as run:
            checks = check_records(run, watch, days, cuts)
    first, *_, last = (np.median(part) for part in np.array_split(watch.heaps, min(10, len(watch.heaps))))
    return [
        *checks,
        (f"status gives the journal {watch.promised_days:.1f} days", watch.promised_days >= 14),
        *[
            (f"the full ring holds at least {held:.1f} days", held >= max(14, 0.95 * watch.promised_days))
            for held in sorted(watch.held_days)[:1]
        ],
        (
            f"free heap {first:.0f} B at first, {last:.0f} B at last, least {min(watch.heaps)}",
            last > first - 2000,
        ),
        (f"{erases.total() / days:.0f} erases a day; bench.wear says how they are spread", True),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rig", default="reference", help="a shipped rig, such as full, or a rig file")
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--cuts", type=int, nargs="+", default=[0, 100], help="a run for each number")
    options = parser.parse_args()
    rigs.load(options.rig)  # so that a mistake shows at once
    with ProcessPoolExecutor(len(options.cuts)) as pool:
        results = list(pool.map(partial(soak, options.rig, options.days), options.cuts, count()))
    for cuts, checks in zip(options.cuts, results, strict=True):
        print(f"With {cuts} power cuts and absences" if cuts else "Undisturbed")
        for text, passed in checks:
            print(f"  {'ok  ' if passed else 'FAIL'} {text}")
    sys.exit(not all(passed for checks in results for _, passed in checks))


if __name__ == "__main__":
    main()
