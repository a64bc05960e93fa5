"""How often the stated 95 % intervals cover the truth, over whole runs with and without a blank.

    python -m bench.coverage [--runs FOLDER] [--tuning]

docs/figures.md describes the design. It takes about 75 minutes of one core, nearly all of it for the runs.
"""

import argparse
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bench import coverage_runs, material_runs
from bench.material import KEYS
from bench.material_runs import DAY_S, Row
from bench.report_runs import AREA_M2, Simulated
from dewscale import results
from dewscale._report.results.mbv import classify
from dewscale._report.uptake.apparatus import unstated_plastic_m2
from dewscale.sim.rigs import Rig


class Outcome(NamedTuple):
    name: str
    value: float
    u95: float
    truth: float

    @property
    def covered(self) -> bool:
        return abs(self.value - self.truth) <= self.u95

    def __str__(self) -> str:
        error, u95 = 100 * (self.value / self.truth - 1), 100 * self.u95 / self.truth
        return f"{self.name} {error:+.1f} ± {u95:.1f}{'' if self.covered else ' MISSED'}"


def _outcomes(found: dict[str, Any], rig: Rig, path: Path, truth: list[Row]) -> Iterator[Outcome]:
    """Every value that the report gives, whether it is called ok or provisional."""
    if found["mbv_g_per_m2_pct"]:
        used = [cycle for cycle in found["results"][0]["cycles"] if cycle["used"]]
        columns = dict(zip(("t_s", "rh_pct", "air_c", "specimen_g"), np.array(truth).T, strict=True))
        mbv = Simulated(path, columns).mbv(used[0]["start_s"], used[-1]["end_s"], DAY_S)
        yield Outcome(
            "MBV", found["mbv_g_per_m2_pct"], found["mbv_u95"], mbv * AREA_M2 / rig.specimen.area_m2
        )
    if (material := found.get("material")) and material["status"] != "withheld":
        low_pct, high_pct = material["rh_range_pct"]
        for name, true in material_runs.properties(rig, low_pct, high_pct, material["air_c"]).items():
            if material[KEYS[name]]:
                yield Outcome(name, material[KEYS[name]], material[f"{name}_u95"], true)


def measure(folder: Path, laboratories: list[dict[str, Rig]], with_blank: bool, stated: bool = True) -> None:
    """Every other material has its surface resistance given. Unless the plastic is stated, none is fitted."""
    tally: dict[str, list[Outcome]] = defaultdict(list)
    classes, count = [], 0
    for cases in laboratories:
        (_, (blank, _)), *runs = coverage_runs.record(folder, cases).items()
        for number, (name, (path, truth)) in enumerate(runs):
            specimen, count = cases[name].specimen, count + 1
            resistance = None if number else 1 / specimen.surface_kg_per_m2_s_pa
            asked = {"thickness": specimen.thickness_m, "surface_resistance": resistance}
            if not stated:
                asked = {"plastic": unstated_plastic_m2(cases[name].chamber.volume_m3)}
            found = results.report(path, blank=blank if with_blank else None, **asked)
            outcomes = list(_outcomes(found, cases[name], path, truth))
            for outcome in outcomes:
                tally[outcome.name].append(outcome)
            if found["mbv_class"]:
                classes.append(found["mbv_class"] == classify(outcomes[0].truth))
            print(f"  {name:10} {found['status']:11}", ", ".join(map(str, outcomes)), flush=True)
    for name, given in tally.items():
        widths, errors = zip(
            *((100 * o.u95 / o.truth, 100 * abs(o.value / o.truth - 1)) for o in given), strict=True
        )
        print(
            f"{name}: given in {len(given)} of {count}, covers the truth in {sum(o.covered for o in given)};",
            f"median ±{statistics.median(widths):.1f} %, median error {statistics.median(errors):.1f} %",
        )
    print(f"A class is given in {len(classes)}, and is right in {sum(classes)}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--runs", type=Path, help="a folder in which to keep the runs, and to find them again"
    )
    parser.add_argument("--tuning", action="store_true", help="the runs on which allowances may be tried")
    arguments = parser.parse_args()
    seeds = coverage_runs.TUNING if arguments.tuning else coverage_runs.JUDGING
    laboratories = list(map(coverage_runs.cases, seeds))
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.runs or Path(scratch)
        folder.mkdir(exist_ok=True)
        for with_blank in (False, True):
            print(f"With {'a' if with_blank else 'no'} blank. Errors and stated intervals are in %.")
            measure(folder, laboratories, with_blank)
            measure(folder, [coverage_runs.wood_fibre()], with_blank)
        print("With no blank, and the plastic not stated.")
        measure(folder, laboratories, False, stated=False)


if __name__ == "__main__":
    main()
