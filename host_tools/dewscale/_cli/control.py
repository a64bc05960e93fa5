"""`dewscale status`, `hold`, `run`, `stop`, `clear` and `note`."""

import json
import re
from typing import Annotated

import typer

from dewscale import DewscaleError, _programme
from dewscale._board import status as words
from dewscale._board.actions import Json
from dewscale._cli.table_options import Columns, Dates, Encoding, From, RhOnly, Select, Sheet, Speed, To
from dewscale._common.text import parse_number
from dewscale._monitor import routes
from dewscale._programme.reach import USUAL, Laboratory
from dewscale._programme.replay.options import Options
from dewscale._tables.hints import Hints

Port = Annotated[
    str | None,
    typer.Option("--port", metavar="PORT", help="Which chamber: its device, serial number or run file."),
]
DryMass = Annotated[
    float | None,
    typer.Option(
        "--dry-mass",
        parser=lambda text: parse_number("--dry-mass", text),
        metavar="G",
        help="The specimen's dry mass, for steps that wait for a rate in per cent.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]


def _send(port: str | None, action: str, **arguments: object) -> Json:
    return routes.find(port).send({"action": action, **arguments})


def _report(answer: Json) -> None:
    for line in f"{words.board_name(answer)}: {answer['text']}".split("\n"):
        print(words.printable(line))


def status(
    as_json: AsJson = False,
    link: Annotated[
        bool, typer.Option("--link", help="Print only the live page's address, with its secret key.")
    ] = False,
    port: Port = None,
) -> None:
    """Show the chamber's present state."""
    route = routes.find(port)
    entry = route.entry if isinstance(route, routes.Monitored) else None
    if link:
        if not entry:
            raise DewscaleError('There is no page without a monitor. Start "dewscale monitor RUN.db".')
        print(entry.link)
        return
    now = route.send({"action": "status"})
    if as_json:
        print(json.dumps(now, indent=2))
        return
    print(f"{words.board_name(now)}, firmware {now['firmware']}, {now['time_utc']}")
    print(*words.describe(now), *words.journal_lines(now), *words.alarm_lines(now), sep="\n")
    if now["file_trouble"]:
        print(f"NOT RECORDING: {now['file_trouble']}")
    print(f"Monitor of {entry.run_file} at {entry.url}/" if entry else "No monitor is recording it.")


def hold(
    rh: Annotated[str, typer.Argument(metavar="RH", help="The RH in per cent, such as 55.")],
    air: Annotated[
        str | None, typer.Option(metavar="°C", help="The air's temperature. This needs an air unit.")
    ] = None,
    port: Port = None,
) -> None:
    """End any programme and hold an RH."""
    rh_pct = parse_number("The RH", re.sub(r"(?i)\s*%\s*(rh)?$", "", rh))
    air_c = None if air is None else parse_number("--air", re.sub(r"(?i)\s*°?\s*c$", "", air))
    _report(_send(port, "hold", rh_pct=rh_pct, air_c=air_c))


def _laboratory(rig: str | None, port: str | None) -> tuple[str | None, Laboratory]:
    """What to judge a programme by, and its name. With no chamber to ask, the usual rig, which has none."""
    if rig is not None:
        from dewscale.sim import rigs

        return f"The rig {rig}", Laboratory.of_rig(rigs.load(rig))
    try:
        answer = _send(port, "config")
    except DewscaleError:
        if port is not None:
            raise
        return None, USUAL
    return words.board_name(answer), Laboratory.of_board(answer["settings"])


def run(
    programme: Annotated[
        str,
        typer.Argument(
            metavar="PROGRAMME", help="A programme file, a logger's file, or a name such as nordtest."
        ),
    ],
    check: Annotated[
        bool, typer.Option("--check", help="Explain the programme and check it, but do not start it.")
    ] = False,
    rig: Annotated[
        str | None, typer.Option(metavar="RIG.toml", help="With --check: check it against this rig file.")
    ] = None,
    dry_mass: DryMass = None,
    start: From = None,
    end: To = None,
    speed: Speed = None,
    rh_only: RhOnly = False,
    column: Columns = None,
    dates: Dates = None,
    sheet: Sheet = None,
    select: Select = None,
    encoding: Encoding = None,
    port: Port = None,
) -> None:
    """Start a programme. The board runs it to its end, with or without a computer."""
    replay = Options(start, end, speed, rh_only, Hints.given(column, encoding, dates, sheet, select))
    loaded = _programme.load(programme, dry_mass, replay)
    if rig is not None and not check:
        raise DewscaleError('--rig goes with --check. To run on a simulated rig, use "dewscale sim".')
    if check:
        name, lab = _laboratory(rig, port)
        lines = _programme.explain(loaded) + _programme.warnings(loaded, lab)
        print(*map(words.printable, lines), sep="\n")
        if name:
            lab.admit(loaded)
            print(words.printable(f"{name} would accept it."))
    else:
        _report(_send(port, "run", programme=loaded))
        print(_programme.explain(loaded)[-1])


def stop(
    off: Annotated[
        bool, typer.Option("--off", help="Switch control off. The chamber drifts towards saturation.")
    ] = False,
    port: Port = None,
) -> None:
    """End the programme and hold the present RH."""
    _report(_send(port, "stop", off=off))


def clear(port: Port = None) -> None:
    """Clear the alarms whose cause has gone. It fails if any remains."""
    answer = _send(port, "clear")
    if answer["remaining"]:
        raise DewscaleError(
            f'{words.board_name(answer)}: {answer["text"]} "dewscale status" gives the remedy.'
        )
    _report(answer)


def note(
    text: Annotated[list[str], typer.Argument(metavar="TEXT", help="The note, up to 200 bytes.")],
    port: Port = None,
) -> None:
    """Record a note with the run."""
    _report(_send(port, "note", text=" ".join(text)))
