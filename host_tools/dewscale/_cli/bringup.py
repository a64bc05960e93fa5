"""`dewscale selftest` and `dewscale calibrate`."""

import contextlib
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from dewscale import DewscaleError
from dewscale._board import ports
from dewscale._board.link import Link
from dewscale._bringup import beam, finding, procedures, seal
from dewscale._bringup.person import Person
from dewscale._bringup.terminal import Terminal
from dewscale._common.output_files import check_output

Port = Annotated[
    str | None, typer.Option(metavar="PORT", help="The board's port or serial number, if there are several.")
]
Sim = Annotated[bool, typer.Option("--sim", help="Rehearse on a simulated rig, with no board.")]
Rig = Annotated[
    str | None, typer.Option("--rig", metavar="RIG", help="With --sim: a rig file, or a name such as box.")
]
Faults = Annotated[
    list[str] | None,
    typer.Option("--fault", metavar="NAME@START", help='With --sim: a fault, as for "dewscale sim".'),
]


class Part(StrEnum):
    BEAM = "beam"
    BULBS = "bulbs"
    SALTS = "salts"
    COEFFICIENT = "coefficient"


def _link(port: str | None) -> Link:
    return Link(ports.SerialLine(ports.choose(port)))


@contextlib.contextmanager
def _chamber(
    terminal: Terminal,
    port: str | None,
    sim: bool,
    rig: str | None,
    fault: list[str] | None,
    part: str | None,
) -> Iterator[tuple[Link, Person]]:
    if sim and port is not None:
        raise DewscaleError("--port is for a real board and --sim for none. Give only one of them.")
    if not sim and (rig or fault):
        raise DewscaleError("--rig and --fault are for a simulated rig. Add --sim.")
    try:
        if sim:
            from dewscale._bringup.rehearsal import rehearsal
            from dewscale.sim import faults, rigs

            broken = [faults.parse(text) for text in fault or []]
            with rehearsal(terminal, part, rigs.load(rig) if rig else None, broken) as both:
                yield both
        else:
            with _link(port) as link:
                yield link, terminal
    except KeyboardInterrupt:
        raise typer.Exit(130) from None


def selftest(
    out: Annotated[
        Path | None, typer.Option(metavar="RIG.toml", help="Also save what was measured, for dewscale sim.")
    ] = None,
    seal_minutes: Annotated[
        int,
        typer.Option(metavar="N", help="How long to test a shutter's seal, from 10 to 600 minutes."),
    ] = seal.MINUTES,
    yes: Annotated[bool, typer.Option("--yes", help="Use every part found, without asking.")] = False,
    port: Port = None,
    sim: Sim = False,
    rig: Rig = None,
    fault: Faults = None,
) -> None:
    """Check each part that is fitted, in about ten minutes, and print the rig as measured.

    First stop any monitor, put water in the tray, wet any wick, and turn on any cooling water.
    """
    if not 10 <= seal_minutes <= 600:
        raise typer.BadParameter("it must be from 10 to 600.", param_hint="--seal-minutes")
    if out:
        check_output(out, ".toml")
        if out.exists():
            raise DewscaleError(f"{out} already exists. Remove it, or choose another name.")
    terminal = Terminal(yes)
    with _chamber(terminal, port, sim, rig, fault, None) as (link, person):
        measured = procedures.self_test(link, person, terminal.show_check, seal_minutes)
    terminal.tell(measured.rstrip())
    if out:
        out.write_text(measured, encoding="utf-8")


def calibrate(
    part: Annotated[
        Part | None,
        typer.Argument(
            metavar="[PART]", help=f"One of {', '.join(Part)}. Leave it out to see what has been done."
        ),
    ] = None,
    mass: Annotated[
        list[str] | None,
        typer.Option(metavar="GRAMS", help="beam: a known mass. Repeat it for each, or be asked as you go."),
    ] = None,
    reference_rh: Annotated[
        str | None,
        typer.Option(
            metavar="PCT", help="coefficient: what a hygrometer beside the specimen reads, once steady."
        ),
    ] = None,
    reference_u: Annotated[
        str | None,
        typer.Option(metavar="PCT", help="The 95 % uncertainty of that hygrometer; 1 unless given."),
    ] = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="bulbs, coefficient: start, and save a good result, without asking.")
    ] = False,
    port: Port = None,
    sim: Sim = False,
    rig: Rig = None,
    fault: Faults = None,
) -> None:
    """Calibrate the load cell, the psychrometer's thermometers, the hygrometer, or the coefficient.

    Do them in that order. Each shows what it found, and asks before saving. Stop any monitor first.
    """
    masses_g = [procedures.parse_mass_g(text) for text in mass or []]
    if masses_g and part != Part.BEAM:
        raise DewscaleError('--mass goes with "dewscale calibrate beam".')
    if len(masses_g) > beam.MOST_MASSES:
        raise DewscaleError(f"Give at most {beam.MOST_MASSES} masses.")
    if yes and part == Part.BEAM and sim:
        masses_g = masses_g or [50, 100, 200]
    elif yes and part == Part.BEAM:
        raise DewscaleError("The load cell needs someone to change the masses. Leave out --yes.")
    if yes and part == Part.SALTS and not sim:
        raise DewscaleError("The salts need someone to move the hygrometer. Leave out --yes.")
    if reference_rh is not None and part != Part.COEFFICIENT:
        raise DewscaleError('--reference-rh goes with "dewscale calibrate coefficient".')
    if reference_u is not None and reference_rh is None:
        raise DewscaleError("--reference-u goes with --reference-rh.")
    against = None if reference_rh is None else procedures.Reference.given(reference_rh, reference_u)
    with _chamber(Terminal(yes), port, sim, rig, fault, part) as (link, person):
        if part is None:
            person.tell("\n".join(finding.describe(link.ask("config"))))
        else:
            procedures.calibrate(link, person, part, masses_g, against)
