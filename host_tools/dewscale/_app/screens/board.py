"""A board's firmware, self-test, calibration and settings. With no board or run named, a rehearsal."""

import contextlib
import time
from collections.abc import Iterable, Iterator
from typing import Any

from dewscale import DewscaleError, __version__
from dewscale._app import chambers
from dewscale._app.form import Form
from dewscale._app.jobs import Job
from dewscale._app.screens import home
from dewscale._board import ports, rig_parts
from dewscale._board.link import Link
from dewscale._board.setting_text import parse_settings
from dewscale._bringup import backup, finding, procedures
from dewscale._bringup.person import Person
from dewscale._bringup.rehearsal import rehearsal
from dewscale._flash.update import update
from dewscale._monitor import page_words
from dewscale_fw.board import parts
from dewscale_fw.store import settings


def _needs(names: Iterable[str]) -> dict[str, tuple[str, str]]:
    return {name: (finding.TITLES[name], page_words.of(finding.NEEDS[name])) for name in names}


def show(form: Form) -> dict[str, Any]:
    values: dict[str, Any] = {"board": form.text("board"), "calibrations": _needs(settings.CALIBRATIONS)}
    if form.text("run"):
        values["chamber"] = home.describe(chambers.recording(form).entry)
    elif not form.text("board"):
        return values
    try:
        with chambers.route(form, patience_s=0) as route:
            config, status = route.send({"action": "config"}), route.send({"action": "status"})
    except DewscaleError as error:
        return values | {"trouble": page_words.of(str(error))}
    hidden = parts.absent(config["settings"]) | set(parts.LIMITS.settings.split())
    return values | {
        "state": [page_words.of(line) for line in finding.describe(config)],
        "idle": home.in_words(status),
        "status": status,
        "settings": {key: backup.written(v) for key, v in config["settings"].items() if key not in hidden},
        "calibrations": _needs(finding.possible(config["settings"])),
        "rig": rig_parts.name_of(config["settings"]),
        "rigs": list(rig_parts.RIGS),
        "table": settings.TABLE,
        "backups": form.folder.names(".json"),
    }


@contextlib.contextmanager
def _bench(job: Job, form: Form, part: str | None) -> Iterator[tuple[Link, Person]]:
    job.can_stop = True
    person: Person
    with contextlib.ExitStack() as stack:
        if form.text("board"):
            found = stack.enter_context(chambers.idle_board(form))
            link, person = stack.enter_context(Link(ports.SerialLine(found))), job
        else:
            link, person = stack.enter_context(rehearsal(job, part))
        link.before_listening = job.check_stop
        yield link, person


def self_test(job: Job, form: Form) -> None:
    with _bench(job, form, None) as (link, person):
        job.confirm(
            "The test changes the climate, so take out any object. Put water in the tray, "
            "wet any wick, and turn on any cooling water.",
            "Begin",
        )
        measured = procedures.self_test(
            link, person, lambda check: job.add("check", check=check, remedy=form.reworded(check.remedy))
        )
    if form.text("board"):
        path = form.folder.unused(f"Rig as measured {time.strftime('%Y-%m-%d')}", ".toml")
        path.write_text(measured, encoding="utf-8")
        job.offer(path, "The rig as measured")


def calibrate(job: Job, form: Form) -> None:
    part, reading = form.required("part"), form.text("reference-rh")
    if part not in settings.CALIBRATIONS:
        raise DewscaleError(f"The calibrations are {', '.join(settings.CALIBRATIONS)}.")
    against = procedures.Reference.given(reading, form.text("reference-u")) if reading else None
    with _bench(job, form, part) as (link, person):
        procedures.calibrate(link, person, part, against=against)


def flash(job: Job, form: Form) -> None:
    drop_oldest = bool(form.text("drop-oldest"))
    with chambers.idle_board(form) as found:
        job.confirm(
            f"Install firmware {__version__}? Control pauses for a minute or two. Settings, calibration and "
            "the programme are kept." + " The board's oldest records may be deleted." * drop_oldest,
            "Install",
        )
        update(ports.SerialLine(found), job.tell, drop_oldest=drop_oldest)
    job.tell(f"Firmware {__version__} is running.", "good")


def clear(job: Job, form: Form) -> None:
    with chambers.route(form) as route:
        job.tell(route.send({"action": "clear"})["text"])


def stop(job: Job, form: Form) -> None:
    with chambers.route(form) as route:
        job.confirm(
            "End the programme? It cannot be resumed. The chamber will hold its present RH.", "End it"
        )
        job.tell(route.send({"action": "stop"})["text"])


def save_settings(job: Job, form: Form) -> None:
    """Only the fields that were edited are sent, so a form that has been left open undoes nothing."""
    names = (*settings.TABLE, rig_parts.SETTING)
    edited = [name for name in names if form.text(name) not in (None, form.text(f"was {name}"))]
    typed = rig_parts.expanded(parse_settings([f"{name}={form.text(name)}" for name in edited])[1])
    with chambers.route(form) as route:
        config = route.send({"action": "config"})
        if not (changes := backup.differing(config, typed)):
            raise DewscaleError("No setting has been changed.")
        job.confirm("\n".join([*backup.listed(config, changes), *backup.overridden(config, changes)]), "Save")
        route.send({"action": "config", "settings": changes, "board": config["board"]})
    job.tell("Saved on the board.", "good")


def back_up(job: Job, form: Form) -> None:
    with chambers.route(form) as route:
        config = route.send({"action": "config"})
    path = form.folder.unused(f"Settings of {config['board']} {time.strftime('%Y-%m-%d')}", ".json")
    backup.save(config, path)
    job.offer(path, f"Saved as {path.name}")


def restore(job: Job, form: Form) -> None:
    with chambers.route(form) as route:
        job.tell(backup.restore(route.send, form.file("backup"), job.agrees))


ACTIONS = (self_test, calibrate, flash, clear, stop, save_settings, back_up, restore)
