"""The names and units of the results, for the page and the terminal."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from dewscale._common.quantities import MASSES
from dewscale._common.uncertainty import stated
from dewscale._programme import describe
from dewscale._report.analysis import Report
from dewscale._report.readings.recording import roughly
from dewscale._report.results.buf import Buf
from dewscale._report.results.cycles import Cyclic
from dewscale._report.results.isotherm import Isotherm
from dewscale._report.results.mbv import Mbv
from dewscale._report.results.object_record import Record, summarise
from dewscale._report.results.result import Result

_CALIBRATED = {
    "beam": "load cell",
    "bulbs": "thermometers",
    "salts": "hygrometer",
    "coefficient": "psychrometer",
}
TITLES = {"mbv": "Moisture Buffer Value", "buf": "Buffer capacity (buf)", "isotherm": "Sorption isotherm"}
UNITS = {"mbv": "g/(m² %RH)", "buf": "m", "isotherm": ""}
COLUMNS = {"time": "Time", "rh_pct": "RH", "dry_c": "Temperature"}
COLUMNS |= dict.fromkeys(MASSES, "Mass")
TERMS = {
    "weighed": "Change on the balance",
    "tares": "Presses of Tare",
    "buoyancy": "Buoyancy",
    "tray": "Fall in the tray's mass",
    "refills": "Refills",
    "air": "Air",
    "walls": "Walls",
    "leak": "Leak",
    "wick": "Wick with its own cup",
    "beam": "Load cell's temperature",
    "dew": "Dew that dripped away",
    "specimen": "Specimen",
}


@dataclass(frozen=True)
class Card:
    """A result at the head of the page, or as a sentence in the terminal."""

    anchor: str
    title: str
    result: Any  # with a status, a reason and cautions
    figures: list[tuple[str, str, str]]  # name, value and unit
    tags: list[str] = field(default_factory=list)

    def sentence(self) -> str:
        figures = [" ".join(figure).strip() for figure in self.figures] or ["none"]
        words = [*figures, *["provisional"] * (self.result.status == "provisional"), *self.tags]
        return f"{self.title}: {', '.join(words)}. {self.result.reason or ''}".strip()


def _card(
    anchor: str, title: str, result: Any, *figures: tuple[str, float | None, float | None, str]
) -> Card:
    known = [(name, stated(value, u95), unit) for name, value, u95, unit in figures if value is not None]
    return Card(anchor, title, result, known)


def _of_result(number: int, result: Result) -> Card:
    card = Card(f"result-{number}", TITLES[result.kind], result, [])
    if isinstance(result, Cyclic) and result.estimate:
        card.figures.append(("", str(result.estimate), UNITS[result.kind]))
        card.tags.extend(["stable"] * (result.status == "ok"))
    if isinstance(result, Isotherm) and result.status != "withheld":
        at_rest = sum(point.settled for point in result.points)
        words = f"{at_rest} of {len(result.points)} steps at rest"
        if math.isnan(result.start_s):  # a table only listed the points
            held = [each.value for point in result.points if (each := point.uptake_pct_of_dry_mass)]
            words = f"{len(held)} points, from {min(held):.3g} to {max(held):.3g} %"
        card.figures.append(("", words, ""))
    if isinstance(result, Mbv) and result.buffer_class:
        card.tags.append(f"class: {result.buffer_class}")
    if isinstance(result, Buf) and result.lag_deg:
        card.tags.append(f"lag {result.lag_deg}°")
    return card


def material_card(material: Any) -> Card:
    span = " from {:.0f} to {:.0f} %RH".format(*material.rh_range_pct) if material.rh_range_pct else ""
    if material.coating_sd_m is not None:
        sd = ("sd", material.coating_sd_m, material.coating_sd_u95, "m")
        return _card("material", f"Coating{span}", material, sd)
    effusivity = ("effusivity", material.effusivity, material.effusivity_u95, "kg/(m² Pa √s)")
    capacity = ("capacity", material.capacity_kg_per_m3, material.capacity_u95, "kg/m³")
    return _card(
        "material", f"Material{span}", material, effusivity, ("μ", material.mu, material.mu_u95, ""), capacity
    )


def cards(report: Report) -> list[Card]:
    found = [_of_result(*each) for each in enumerate(report.results, 1)]
    if test := report.findings.step_test:
        gained = ("gained", test.gained_g_per_m2, test.gained_u95, "g/m²")
        lost = ("lost", test.lost_g_per_m2, test.lost_u95, "g/m²")
        title = "Step test of JIS A 1470-1, {} to {} %RH".format(*test.levels_pct)
        found.append(_card("step_test", title, test, gained, lost))
    if surface := report.findings.surface:
        resistance = ("", surface.resistance, surface.resistance_u95, "m² s Pa/kg")
        found.append(_card("surface", "Surface resistance", surface, resistance))
    if cup := report.findings.cup:
        figures = (
            ("μ", cup.mu, cup.mu_u95, ""),
            ("sd", cup.sd_m, cup.sd_u95, "m"),
            ("permeability", cup.permeability, cup.permeability_u95, "kg/(m s Pa)"),
            ("flux", cup.flux_kg_per_m2_s, cup.flux_u95, "kg/(m² s)"),
        )
        found.append(_card("cup", "Cup test", cup, *figures))
    if fitted := report.findings.fitted:
        found.append(material_card(fitted.material))
    return found


def share(pct: float | None) -> str:
    """Rounded down, so that 100 % means all of the time."""
    return "–" if pct is None else f"{math.floor(10 * pct + 1e-9) / 10:g} %"


def logs(report: Report, record: Record) -> dict[str, list[tuple[float, str]]]:
    """The lists in an object's record, as times and texts."""
    assert report.clock
    alarms = []
    for alarm in record.alarms:
        again = f" It came {alarm.count} times, last at {report.clock.text(alarm.last_s)}."
        seen = alarm.text.split(": ", 1)[-1].partition(". ")[0].rstrip(".")  # without its name or its remedy
        alarms.append((alarm.first_s, f"{seen}.{again * (alarm.count > 1)}"))
    events = [event for event in report.recording.events if event.elapsed_s >= report.recording.t_s[0]]
    asked: list[tuple[float, str]] = [
        (event.elapsed_s, event.text) for event in events if event.kind in ("programme", "finished")
    ]
    asked += [(step.start_s, describe(step.keys)) for step in report.steps]
    return {
        "alarms": alarms,
        "notes": [(event.elapsed_s, event.text) for event in events if event.kind == "note"],
        "asked": sorted(asked, key=lambda row: row[0]),
    }


def calibrated(names: Iterable[str]) -> str:
    return ", ".join(_CALIBRATED.get(name, name) for name in names) or "nothing"


def sentences(report: Report) -> list[str]:
    if not report.is_record:
        nothing = [f"No result. {report.why_nothing}"] if report.why_nothing else []
        return [card.sentence() for card in cards(report)] + nothing
    record, found = summarise(report.recording), []
    rh = record.rh
    if rh.within_pct is not None:
        found.append(f"RH was within the object's limits for {share(rh.within_pct)} of the time.")
    if record.unmeasured_s:
        found.append(f"RH was not measured for {roughly(record.unmeasured_s)}.")
    if change := rh.largest_daily_change:
        hourly = f"{rh.largest_daily_change_in_hourly_means:.1f} in hourly means"
        found.append(f"The largest change in a day was {change.size:.1f} %RH, or {hourly}.")
    return found
