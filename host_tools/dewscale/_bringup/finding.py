"""What a calibration found, and its record on the board: measure, show, then save."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from dewscale import DewscaleError
from dewscale._bringup.bench import Bench
from dewscale._bringup.person import Person
from dewscale._common.times import format_utc
from dewscale_fw.board import parts
from dewscale_fw.checks import Refused
from dewscale_fw.store import settings

_FORMAT = 1
TITLES = {  # what each calibration is of, by the name that is typed
    "beam": "load cell",
    "bulbs": "psychrometer's thermometers",
    "salts": "hygrometer",
    "coefficient": "psychrometer's coefficient",
}
SETTINGS = {
    "beam": ("beam_counts_per_g", "beam_tare_g"),
    "bulbs": ("dry_correction_k", "wet_correction_k"),
    "salts": ("hygrometer_gain", "hygrometer_correction_pct"),
    "coefficient": ("psychrometer_per_k", "reservoir_correction_k"),
}
NEEDS = {
    "beam": "It needs known masses and an empty tray, and takes 10 minutes.",
    "bulbs": "You take the wick off, and later put it back. It takes about 40 minutes.",
    "salts": "It needs a jar of wet sodium chloride, one of wet magnesium chloride, and a picnic box. "
    "It takes about 3 hours.",
    "coefficient": "It needs a wet wick and water in the tray. "
    "It takes 3 hours, or 10 minutes with --reference-rh.",
}


@dataclass(frozen=True)
class Finding:
    name: str  # one of settings.CALIBRATIONS
    method: str
    settings: dict[str, float]
    columns: Sequence[str]
    points: Sequence[Sequence[float]]
    summary: str
    objection: str | None = None  # why it is not fit to save, and what to do
    extras: dict[str, Any] = field(
        default_factory=dict
    )  # further keys of the record, such as its uncertainty


def offer(bench: Bench, person: Person, finding: Finding) -> bool:
    """Show a finding, and save it if it is sound and the person agrees. True if it was saved."""
    person.show(finding.columns, [[f"{value:.8g}" for value in point] for point in finding.points])
    person.tell(finding.summary)
    if finding.objection:
        raise DewscaleError(f"Nothing was saved. {finding.objection}")
    try:
        settings.check(finding.settings)
    except Refused as refusal:
        raise DewscaleError(
            f"Nothing was saved. The result, {finding.settings[refusal.key]:g}, is not believable: "
            f'{refusal}. Check what you entered, and run "dewscale selftest".'
        ) from None
    changes = [(name, f"{bench.settings[name]:.7g}", f"{new:.7g}") for name, new in finding.settings.items()]
    person.show(("setting", "now", "new"), changes)
    record = {
        "format": _FORMAT,
        "date": format_utc(bench.link.line.utc()),
        "method": finding.method,
        "summary": finding.summary,
        "settings": finding.settings,
        "before": {name: bench.settings[name] for name in finding.settings},
        "columns": finding.columns,
        "points": finding.points,
        **finding.extras,
    }
    with bench.waiting():
        agreed = person.agrees("Save?")
    if agreed:
        bench.configure(finding.settings, **{finding.name: record})
    person.tell("Saved on the board." if agreed else "Nothing was saved.")
    return agreed


def require(bench: Bench, *names: str) -> None:
    for name in names:
        if name not in bench.config["calibration"]:
            raise DewscaleError(
                f'The {TITLES[name]} must be calibrated before this. Run "dewscale calibrate {name}" first.'
            )


def possible(values: dict[str, Any]) -> list[str]:
    """The calibrations for which a rig has the parts. Firmware that lacks a setting cannot take one."""
    usable = values.keys() - parts.absent(values)
    return [name for name in settings.CALIBRATIONS if SETTINGS[name][0] in usable]


def describe(config: dict[str, Any]) -> list[str]:
    """The state of each calibration, in the order in which to do them, and which comes next."""
    values = config["settings"]
    # Any script may have stored a record, so no key of one is counted on.
    records = {name: r if isinstance(r, dict) else {} for name, r in config["calibration"].items()}
    dates = {name: str(record.get("date", "")) for name, record in records.items()}
    lines, due = [], []
    absent = parts.absent(values)
    names = possible(values)
    for number, name in enumerate(names, 1):
        record = records.get(name)
        if record is None:
            due.append(name)
            state, notes = "NOT CALIBRATED", [NEEDS[name]]
            if name == "coefficient" and "beam" not in names:
                notes = ["It needs a wet wick, and a hygrometer to give --reference-rh. It takes 10 minutes."]
            if name == "beam":
                notes.insert(0, "Masses are only rough, and flux steps are refused.")
        else:
            state = (
                f"calibrated {dates[name][:10] or 'at an unknown date'} ({record.get('method', 'no method')})"
            )
            notes = [str(record["summary"])] if "summary" in record else []
            if by_hand := changed_by_hand(config, name):
                due.append(name)
                state = f"NO LONGER IN FORCE, though {state}"
                notes += [f"{key} has been changed since." for key in by_hand]
            if name == "coefficient" and "" < dates[name] < dates.get("bulbs", ""):
                due.append(name)
                notes.append("The thermometers have been calibrated again since, so repeat this.")
        in_use = ", ".join(f"{key} = {values[key]:.7g}" for key in SETTINGS[name] if key not in absent)
        lines += [
            f"{number}. The {TITLES[name]} ({name}): {state}",
            *(f"   {text}" for text in (in_use, *notes)),
        ]
    done = ("It is done.", "Both are done.", "All three are done.", "All four are done.")[len(names) - 1]
    return [*lines, f"Next: dewscale calibrate {due[0]}" if due else done]


def changed_by_hand(config: dict[str, Any], name: str) -> list[str]:
    """The settings that no longer have the value that a calibration found."""
    record, values = config["calibration"].get(name), config["settings"]
    found = record.get("settings") if isinstance(record, dict) else None
    return [
        key
        for key, value in (found.items() if isinstance(found, dict) else ())
        if key in values and isinstance(value, int | float)
        if not math.isclose(value, values[key], rel_tol=1e-6)  # the board's floats have 32 bits
    ]
