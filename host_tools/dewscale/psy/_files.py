"""The files that `dewscale psy` writes. What the user should be told of each is yielded."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from dewscale import DewscaleError
from dewscale._common.output_files import check_output, replacing
from dewscale._common.quantities import STANDARD_PA
from dewscale.psy._method import Method
from dewscale.psy._roots import Array


def check(csv: Path | None, out: Path | None, chart: Path | None, ending: str) -> None:
    if chart and chart.suffix.lower() not in (".html", ".htm"):
        raise DewscaleError(f'--chart names an HTML file, not "{chart}". Try --chart chart.html [--mollier].')
    for target in filter(None, (out, chart)):
        if csv and target.exists() and target.samefile(csv):
            raise DewscaleError(f"{target} holds the readings and would be overwritten. Choose another name.")
        check_output(target, ".html" if target == chart else ending)
    if out and chart and out.resolve() == chart.resolve():
        raise DewscaleError("--out and --chart name the same file. Choose two names.")


def hand_out(
    calculator: Path | None, formulae: Path | None, method: Method, pressure_pa: float
) -> Iterator[str]:
    from dewscale.psy import _calculator, _workbook  # Jinja and XlsxWriter are slow to import

    if method.formula.name != "dewscale" or method.over_ice or method.enhancement or method.supercooled_wick:
        raise DewscaleError(
            "--calculator and --formulae use the default formula. Leave out --formula, --over, "
            "--enhancement and --supercooled-wick."
        )
    for flag, path, endings in (
        ("--calculator", calculator, (".html", ".htm")),
        ("--formulae", formulae, (".xlsx",)),
    ):
        if path and path.suffix.lower() not in endings:
            raise DewscaleError(f'{flag} names an {endings[0]} file, not "{path}". Try air{endings[0]}.')
        if path:
            check_output(path, endings[0])
    if calculator:
        write([_calculator.page(method.formula, pressure_pa)], calculator)
        yield f"The calculator is in {calculator}."
    if formulae:
        with replacing(formulae):
            formulae.write_bytes(_workbook.workbook(method, pressure_pa))
        yield f"The formulae are in {formulae}."


def draw(
    path: Path, method: Method, pressure_pa: float | None, readings: dict[str, Array], mollier: bool
) -> Iterator[str]:
    from dewscale.psy._chart import chart, page  # Plotly is slow to import

    pressures = readings["pressure_pa"]
    pressure_pa = pressure_pa or (float(np.median(pressures)) if len(pressures) else STANDARD_PA)
    if (abs(pressures / pressure_pa - 1) > 0.05).any():
        yield "Some readings are over 5 % off the chart's pressure. Their dry bulb and RH still read true."
    write([page(chart(method, pressure_pa, readings["dry_c"], readings["rh_pct"], mollier))], path)
    yield f"The chart is in {path}."


def write(pieces: Iterable[str], path: Path | None, encoding: str = "utf-8") -> None:
    if path:
        with replacing(path), path.open("w", encoding=encoding, newline="") as file:
            file.writelines(pieces)
    else:
        sys.stdout.buffer.writelines(piece.encode() for piece in pieces)  # UTF-8 whatever the locale
        sys.stdout.buffer.flush()
