"""Whole runs for `bench.coverage`: random specimens in random laboratories, and a blank run of each."""

import random
from pathlib import Path

from bench import material_runs, random_rigs
from dewscale.sim import rigs
from dewscale.sim.rigs import Rig

TUNING, JUDGING = (*range(7000, 7012), *range(8000, 8020)), range(9000, 9020)  # the laboratories' seeds
SPECIMENS = 2  # in each laboratory
WOOD_FIBRE = {"area_m2": 0.3, "thickness_m": 0.04, "mu": 5, "isotherm": [[0, 0], [33, 9], [75, 19], [95, 40]]}


def _between(rng: random.Random, least: float, most: float) -> float:
    return float(least * (most / least) ** rng.random())


def laboratory(seed: int) -> Rig:
    """In turn: a chamber of any size with few faults, `typical`, the same with a dry rim, and a poor one."""
    rng = random.Random(f"coverage {seed}")
    typical = rigs.load("typical")
    dry_rim = rigs.changed(typical, reservoir={"rim_share": 0})
    rig = (random_rigs.draw(seed), typical, dry_rim, random_rigs.laboratory(seed))[seed % 4]
    chamber = {"leak_per_h": _between(rng, 0.002, 0.02), "wall_sorption_g_per_pct": _between(rng, 1e-3, 5e-3)}
    bulbs = {"coefficient_error": rng.gauss(0, 0.04), "wet_error_k": rng.gauss(0, 0.04)}
    return rigs.changed(rig, chamber=chamber, psychrometer={} if seed % 4 == 3 else bulbs)


def cases(seed: int) -> dict[str, Rig]:
    """The blank comes first. The room's RH differs from run to run, as it does from week to week."""
    rng, rig = random.Random(f"specimens {seed}"), laboratory(seed)
    specimens: dict[str, dict[str, object]] = {f"{seed} blank": {"area_m2": 0}}
    for number in range(SPECIMENS):
        scale, like = _between(rng, 0.4, 2.5), rigs.load(rng.choice(material_runs.MATERIALS)).specimen
        specimens[f"{seed} {'abc'[number]}"] = {
            "area_m2": round(_between(rng, 0.05, 0.3), 3),
            "thickness_m": round(_between(rng, 0.002, 0.06), 4),
            "mu": _between(rng, 3, 200),
            "isotherm": [[rh_pct, scale * w] for rh_pct, w in like.isotherm],
            "surface_kg_per_m2_s_pa": 1 / _between(rng, 3e7, 8e7),
            "start_rh_pct": rng.uniform(40, 60),
        }
    return {
        name: rigs.changed(rig, specimen=specimen, room={"rh_pct": rng.uniform(30, 60)})
        for name, specimen in specimens.items()
    }


def wood_fibre() -> dict[str, Rig]:
    typical = rigs.load("typical")
    return {
        "typical blank": rigs.changed(typical, specimen={"area_m2": 0}),
        "wood fibre": rigs.changed(typical, specimen=WOOD_FIBRE),
    }


def record(folder: Path, rigs_by_name: dict[str, Rig]) -> dict[str, tuple[Path, list[material_runs.Row]]]:
    """Four NORDTEST cycles on each rig: the run file, and the truth."""
    return {name: material_runs.whole(folder, name, "nordtest", rig) for name, rig in rigs_by_name.items()}
