"""`dewscale psy`: the properties of moist air, for one state or a file of readings."""

import sys
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from dewscale import DewscaleError
from dewscale._cli.table_options import Columns, Dates, Encoding, Select, Sheet
from dewscale._common.quantities import QUANTITIES, STANDARD_PA
from dewscale._common.units import parse, parse_coefficient_per_k, unit_names
from dewscale._tables.hints import Hints
from dewscale._tables.table import open_table
from dewscale.psy import _files, pressure_at_altitude_pa
from dewscale.psy._formulae import FORMULAE
from dewscale.psy._job import Job
from dewscale.psy._method import Method
from dewscale.psy._one_state import OneState
from dewscale.psy._solution import out_of_range, range_fault


def _option(name: str, remark: str = "") -> Any:
    quantity = QUANTITIES[name]
    text = f"{quantity.label.capitalize()}{remark} ({unit_names(name)})."
    return typer.Option(f"--{quantity.option}", metavar=quantity.unit, help=text)


def psy(
    dry: Annotated[str | None, _option("dry_c")] = None,
    wet: Annotated[str | None, _option("wet_c", " of an aspirated psychrometer")] = None,
    rh: Annotated[str | None, _option("rh_pct")] = None,
    dew: Annotated[str | None, _option("dew_c", ", over water")] = None,
    frost: Annotated[str | None, _option("frost_c", ", over ice")] = None,
    thermodynamic_wet: Annotated[str | None, _option("thermodynamic_wet_c", ", as in ASHRAE")] = None,
    vapour: Annotated[str | None, _option("vapour_pa")] = None,
    absolute: Annotated[str | None, _option("absolute_g_per_m3")] = None,
    mixing: Annotated[str | None, _option("mixing_g_per_kg")] = None,
    saturation: Annotated[str | None, _option("saturation_pct")] = None,
    enthalpy: Annotated[str | None, _option("enthalpy_kj_per_kg")] = None,
    volume: Annotated[str | None, _option("volume_m3_per_kg")] = None,
    density: Annotated[str | None, _option("density_kg_per_m3")] = None,
    pressure: Annotated[str | None, _option("pressure_pa", ", by default 101325 Pa")] = None,
    altitude: Annotated[str | None, _option("altitude_m", ", in place of the pressure")] = None,
    formula: Annotated[str, typer.Option(metavar="NAME", help=f"{', '.join(FORMULAE)}.")] = "dewscale",
    over: Annotated[
        str | None, typer.Option(metavar="water|ice", help="RH below 0 °C; by default as the formula has it.")
    ] = None,
    enhancement: Annotated[bool, typer.Option("--enhancement", help="Apply the real-gas factor.")] = False,
    supercooled_wick: Annotated[
        bool, typer.Option("--supercooled-wick", help="A wet bulb below 0 °C is liquid, not iced.")
    ] = False,
    coefficient: Annotated[
        str | None, typer.Option(metavar="A", help="Psychrometer coefficient, as 0.00066 or 66.7Pa/K.")
    ] = None,
    csv: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Add the properties to a table: text, workbook or EPW."),
    ] = None,
    column: Columns = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    select: Select = None,
    dates: Dates = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the results to a file.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    chart: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Draw a psychrometric chart with the readings.")
    ] = None,
    mollier: Annotated[bool, typer.Option("--mollier", help="Make the chart a Mollier chart.")] = False,
    calculator: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a calculator that works offline.")
    ] = None,
    formulae: Annotated[
        Path | None, typer.Option(metavar="FILE.xlsx", help="Write a workbook of live formulae.")
    ] = None,
) -> None:
    """Work out the properties of moist air from any two of them.

    A value may carry its unit: dewscale psy --dry 68F --wet 60F --pressure 1002hPa
    """
    typed = {
        "dry_c": dry,
        "wet_c": wet,
        "rh_pct": rh,
        "dew_c": dew,
        "frost_c": frost,
        "thermodynamic_wet_c": thermodynamic_wet,
        "vapour_pa": vapour,
        "absolute_g_per_m3": absolute,
        "mixing_g_per_kg": mixing,
        "saturation_pct": saturation,
        "enthalpy_kj_per_kg": enthalpy,
        "volume_m3_per_kg": volume,
        "density_kg_per_m3": density,
    }
    given = {name: parse(name, text) for name, text in typed.items() if text is not None}
    per_k = None if coefficient is None else parse_coefficient_per_k(coefficient)
    method = Method.choose(formula, over, enhancement, supercooled_wick, per_k)
    pressure_pa = _pressure_pa(pressure, altitude)
    hints = Hints.given(column, encoding, dates, sheet, select)
    if calculator or formulae:
        if given or any((csv, out, json, chart, mollier)) or hints != Hints():
            raise DewscaleError(
                "--calculator and --formulae write files to fill in later. Give them no readings, and no "
                "option but --pressure, --altitude or --coefficient."
            )
        _tell(*_files.hand_out(calculator, formulae, method, pressure_pa or STANDARD_PA))
        return
    _files.check(csv, out, chart, ".json" if json else ".csv" if csv else ".txt")
    if mollier and not chart:
        raise DewscaleError("--mollier needs a file to draw in. Add --chart FILE.html.")
    if hints != Hints() and not csv:
        raise DewscaleError(
            "--column, --dates, --select, --encoding and --sheet describe a file of readings. Add --csv FILE."
        )
    if csv and given:
        raise DewscaleError("Give either --csv or the values of one state, not both.")

    readings = {name: np.empty(0) for name in ("dry_c", "rh_pct", "pressure_pa")}
    if csv:
        job = Job(open_table(csv, hints), method, pressure_pa)
        # Excel needs a byte-order mark to take a CSV file as UTF-8.
        _files.write(job.json() if json else job.csv(), out, "utf-8" if json else "utf-8-sig")
        _tell(*job.summary())
        readings = job.readings()
    elif given or not chart:
        state = OneState(given, method, pressure_pa)
        if state.caution:
            _tell(state.caution)
        _files.write([state.json() if json else state.text(), "\n"], out)
        readings = state.readings()
    if chart:
        _tell(*_files.draw(chart, method, pressure_pa, readings, mollier))


def _pressure_pa(pressure: str | None, altitude: str | None) -> float | None:
    if pressure is None:
        return None if altitude is None else pressure_at_altitude_pa(parse("altitude_m", altitude))
    if altitude is not None:
        raise DewscaleError("Give either --pressure or --altitude, not both.")
    value = parse("pressure_pa", pressure)
    if out_of_range("pressure_pa", np.asarray(value)):
        raise DewscaleError(range_fault("pressure_pa", value))
    return value


def _tell(*notes: str) -> None:
    print(*notes, sep="\n", file=sys.stderr)
