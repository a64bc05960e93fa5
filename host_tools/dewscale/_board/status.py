"""A chamber's present state: as `status --json` gives it, and in words."""

import unicodedata
from datetime import datetime
from typing import Any

from dewscale import _programme
from dewscale._board.messages import COLUMNS, SPECIMEN, flag_names
from dewscale._common.times import format_duration, format_local, format_utc
from dewscale._programme import Programme
from dewscale_fw.board import parts
from dewscale_fw.link import records
from dewscale_fw.safety import faults

Status = dict[str, Any]

_OLD_WEIGHING_S = 900
_UNCALIBRATED = 'uncalibrated: run "dewscale calibrate beam"'
_RATES = {"object_rh_pct_per_h": "an hour", "object_rh_pct_per_day": "a day"}
_CONDITIONS = {
    "from-tray": "The main humidity sensor is out of use, so the RH comes from the others.",
    "cooler-cut": "The cooler is cut off.",
    "out-of-reach": "The target is out of reach. The chamber holds as near as it can.",
    "rh-limit": "The flux is held back by the step's RH limit.",
    "shutter-shut": "The shutter is shut.",
    "air-out-of-reach": "The temperature is out of reach. The chamber holds as near as it can.",
}


def _progress(answer: dict[str, Any], programme: Programme) -> dict[str, Any] | None:
    """Steps that wait for the specimen count with their least length."""
    listed, number = programme["steps"], max(answer["number"], 1)
    if not listed or number > answer["steps"]:
        return None
    rounds, index = divmod(number - 1, len(listed))
    lengths_s = [step.get("duration_s", 0) for step in listed]
    done_s = rounds * sum(lengths_s) + sum(lengths_s[:index]) + min(answer["step_s"], lengths_s[index])
    least_s, most_s = _programme.length_s(programme)
    return {
        "name": programme["name"],
        "step": number,
        "steps": answer["steps"],
        "text": _programme.describe(listed[index]),
        "step_s": answer["step_s"],
        "left_s": least_s - done_s,
        "waits": most_s > least_s,
        "fraction": round(done_s / least_s if most_s == least_s else (number - 1) / answer["steps"], 4),
    }


def summarise(header: dict[str, Any], answer: dict[str, Any], programme: Programme, utc_s: float) -> Status:
    """From the board's answer to `status`, its `reading` by name. What only a monitor knows is None."""
    reading = answer["reading"]
    fitted = answer.get("parts", [part.name for part in parts.PARTS if part.default])  # 0.1.0 does not say
    return {name: reading.get(name) for name in COLUMNS} | {
        "time_utc": format_utc(utc_s),
        "mass_g": None if answer["mass_g"] is None else round(answer["mass_g"], 3),
        "flags": " ".join(flag_names(reading["flags"], reading["alarms"])),
        "boot": answer["boot"],
        "uptime_s": answer["uptime_s"],
        "mass_age_s": None,
        "board": header["board"],
        "firmware": header["firmware"],
        "simulated": False,
        "calibrated": not reading["flags"] & records.UNCALIBRATED,
        "alarms": [
            {"name": name, "active": name in answer["active"], "message": faults.message(name)}
            for name in flag_names(0, reading["alarms"])
        ],
        "programme": _progress(answer, programme),
        "interlock": answer.get("interlock"),
        "interlock_text": answer.get("interlock_text"),
        "journal_days": (days := answer.get("journal_days")) and round(days, 1),
        "run_file": None,
        "file_trouble": None,
        "parts": fitted,
        "part_interlocks": answer.get("part_interlocks", {}),
        "limits": answer.get("limits", {}),
        **{
            name: (pct := answer.get(name)) and round(pct, 2)
            for name in ("rh_low_pct", "rh_high_pct", "destination_rh_pct")
        },
        "arrival_s": (arrival_s := answer.get("arrival_s")),
        "arrival_utc": arrival_s and format_utc(utc_s + arrival_s),
        **{
            field[0]: reading[field[0]]
            for part in parts.PARTS
            if part.name in fitted
            for field in part.fields
        },
    }


def printable(text: str) -> str:
    """One line that cannot steer a terminal."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in text)


def _shown(value: float | None, form: str, unit: str) -> str:
    return "unknown" if value is None else f"{value:{form}} {unit}"


def board_name(answer: dict[str, Any]) -> str:
    """From a status, or the answer to a command."""
    return f"{'Simulated board' if answer['simulated'] else 'Board'} {answer['board']}"


def activity(status: Status) -> str:
    """What the chamber is doing."""
    mode, programme = status["mode"], status["programme"]
    if mode == "manual":
        return "The outputs are set by hand, for a test or a calibration"
    if mode == "halted":
        return "Halted after repeated restarts"
    if programme:
        return f'Running "{programme["name"]}", step {programme["step"]} of {programme["steps"]}'
    if "cooler" not in status["parts"]:
        return "Logging"
    if mode == "off":
        return "Control is off" + (
            "" if "shutter" in status["parts"] else ": the chamber drifts towards saturation"
        )
    if mode == "dew":
        return "Holding a dew point"
    if status.get("arrival_s"):
        return f"Going to {status['destination_rh_pct']:g} %RH"
    return "Starting" if status["target_rh_pct"] is None else f"Holding {status['target_rh_pct']:g} %RH"


def progress(status: Status) -> str:
    """The present step and the time to go, if a programme runs."""
    if not (programme := status["programme"]):
        return ""
    left = ("at least " if programme["waits"] else "") + format_duration(programme["left_s"])
    return f"{programme['text']}; {format_duration(programme['step_s'])} into the step, {left} to the end"


def _span(limits: dict[str, float], low: str, high: str, unit: str) -> str:
    if low in limits and high in limits:
        return f"{limits[low]:g} to {limits[high]:g} {unit}"
    ends = (("at least", low), ("at most", high))
    return "".join(f"{words} {limits[name]:g} {unit}" for words, name in ends if name in limits)


def object_lines(status: Status, local: bool = False) -> list[str]:
    """The object's limits, and where a planned change is going."""
    limits = status.get("limits", {})
    named = [
        _span(limits, "object_rh_min_pct", "object_rh_max_pct", "%RH"),
        _span(limits, "object_air_min_c", "object_air_max_c", "°C"),
        *(f"a change of {limits[name]:g} %RH {per}" for name, per in _RATES.items() if name in limits),
    ]
    lines = [f"The object's limits: {', '.join(filter(None, named))}."] if limits else []
    if status.get("arrival_s"):
        utc = datetime.fromisoformat(status["arrival_utc"])
        when = format_local(utc.timestamp()) if local else f"{utc:%Y-%m-%d at %H:%M} UTC"
        lines.append(
            f"The target should reach {status['destination_rh_pct']:g} %RH "
            f"in {format_duration(status['arrival_s'])}, on {when}."
        )
    return lines


def conditions(status: Status) -> list[str]:
    """What is worth knowing and is not an alarm."""
    lines = {flag: _CONDITIONS[flag] for flag in status["flags"].split() if flag in _CONDITIONS}
    low_pct, high_pct = status.get("rh_low_pct"), status.get("rh_high_pct")
    if records.is_wide(low_pct, high_pct):
        lines["range"] = f"The RH is uncertain: it lies between {low_pct:.0f} and {high_pct:.0f} %."
    if status["interlock"] not in (None, "off"):
        lines["cooler-cut"] = (
            f"The cooler is off: {status['interlock_text']} (interlock {status['interlock']})."
        )
    for part, (name, matter) in status["part_interlocks"].items():
        lines[part] = f"The {part.replace('_', ' ')} is off: {matter} (interlock {name})."
    return list(lines.values())


def readings(status: Status) -> list[str]:
    """The measurements of the parts that are fitted, in a few short lines."""
    fitted = status["parts"]
    rh, target = (_shown(status[name], ".1f", "%") for name in ("rh_pct", "target_rh_pct"))
    dew, dry, wet, tray, sink = (
        _shown(status[f"{name}_c"], ".2f", "°C") for name in ("dew", "dry", "wet", "reservoir", "sink")
    )
    aim = "" if status["target_rh_pct"] is None else f" (target {target})"
    mass = _shown(status["mass_g"], ".2f", "g") + ("" if status["calibrated"] else f" ({_UNCALIBRATED})")
    if (status["mass_age_s"] or 0) > _OLD_WEIGHING_S:
        mass += f", weighed {format_duration(status['mass_age_s'])} ago"
    lines = [f"RH {rh}{aim}, dew point {dew}", f"air {dry}"]
    if "hygrometer_only" not in fitted:
        lines[1] += f", wet bulb {wet}"
    if "hygrometer" in fitted:
        lines[0] += f", hygrometer {_shown(status['hygrometer_pct'], '.1f', '%')}"
    if "cooler" in fitted:
        lines[1] += f", tray {tray}, heat sink {sink}"
        heater = f", heater {status['heater_pct']} %" if "tray_heater" in fitted else ""
        lines.append(f"drive {status['dac']}/255{heater}" + f", water {mass}" * ("beam" in fitted))
    if "air_unit" in fitted:
        aim = "" if status["target_air_c"] is None else f" (target {status['target_air_c']:.2f} °C)"
        lines.append(
            f"air unit {status['air_drive_pct']} %{aim}, fins {_shown(status['fins_c'], '.2f', '°C')}"
        )
    if SPECIMEN in status:
        lines.append(status["balance_trouble"] or f"specimen {_shown(status[SPECIMEN], '.9g', 'g')}")
    return lines


def describe(status: Status) -> list[str]:
    """All of the status but the board's name and its alarms."""
    lines = [
        activity(status),
        progress(status),
        *readings(status),
        *object_lines(status),
        *conditions(status),
    ]
    return [printable(line) for line in lines if line]


def journal_lines(status: Status) -> list[str]:
    """Firmware 0.1.0 does not say."""
    days = status.get("journal_days")
    return [] if days is None else [f"The board's journal has room for {days:g} days without a computer."]


def alarm_lines(status: Status) -> list[str]:
    return [
        f"ALARM {'' if alarm['active'] else '(no longer seen) '}{alarm['message']}"
        for alarm in status["alarms"]
    ]
