"""The way in to a prediction: `predict` makes one from its files, and `files.write` saves it."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from dewscale import DewscaleError
from dewscale._common.output_files import check_output
from dewscale._moisture.enclosure import Course, saturation_pa
from dewscale._predict import buffer_size, case_file, cautions, leak, record, simulation, statistics
from dewscale._predict.buffer_size import BufferSize
from dewscale._predict.case import Case, roughly
from dewscale._predict.leak import Leak
from dewscale._predict.options import Options
from dewscale._predict.record import Record
from dewscale._predict.simulation import USUAL_C, Curves
from dewscale._predict.statistics import Summary


@dataclass(frozen=True)
class Prediction:
    case: Case  # with the start, and any leak that was found, filled in
    options: Options
    outside: Record
    logged: Record | None  # inside
    course: Course
    curves: Curves
    leak: Leak | None
    size: BufferSize | None
    notes: list[str]  # on what was assumed

    @property
    def banded(self) -> bool:
        return any(substance.doubts.size for substance in self.case.substances)

    @cached_property
    def summaries(self) -> tuple[Summary, Summary]:
        """Of the inside, and of the outside."""
        courses = (self.course.t_s, self.curves.rh_pct), (self.outside.t_s, self.outside.rh_pct)
        inside, outside = (statistics.summary(*each, self.case.limits_pct) for each in courses)
        return inside, outside

    @cached_property
    def leaves_s(self) -> tuple[float | None, float | None]:
        """When RH first leaves the limits, and when its band does."""
        t_s, curves, limits_pct = self.course.t_s, self.curves, self.case.limits_pct or (0, 100)
        return (
            statistics.leaves_s(t_s, curves.rh_pct, curves.rh_pct, limits_pct),
            statistics.leaves_s(t_s, curves.low_pct, curves.high_pct, limits_pct),
        )

    @cached_property
    def dew(self) -> list[cautions.Dew]:
        return list(cautions.dew(self.case, self.course, self.curves))

    @cached_property
    def warnings(self) -> list[str]:
        wet = [
            f'Dew forms on "{dew.surface}" for {roughly(dew.time_s)} in all, first '
            f"{self.outside.when(dew.first_s)}. The prediction leaves that water in the air."
            for dew in self.dew
            if dew.first_s is not None
        ]
        beyond = cautions.model_range(self.case, self.course, self.curves)
        return list(dict.fromkeys([*wet, *beyond, *self.notes]))


def _check(case: Case, climate: Path, options: Options) -> None:
    """All that can be refused before the work is done."""
    path, inputs = case.files[0], [*case.files, climate, *filter(None, [options.inside])]
    for output, ending in ((options.out, ".html"), (options.csv, ".csv")):
        if output:
            check_output(output, ending, inputs=inputs)
    if options.out and options.out == options.csv:
        raise DewscaleError(f"--out and --csv both name {options.out}. Give each a file of its own.")
    if case.air_changes_per_day is None and not options.inside:
        raise DewscaleError(
            f"{path}: air_changes_per_day is missing from [space]. Give it, or find it with --inside."
        )
    if options.size_buffer and not case.buffers:
        raise DewscaleError(f"--size-buffer needs a [[buffer]] in {path}, with any mass_kg.")
    if options.size_buffer and not case.limits_pct:
        raise DewscaleError("--size-buffer needs limits to keep. Give them, as in --limits 45-55.")


def _assumed(case: Case, outside: Record, course: Course) -> list[str]:
    notes = []
    if outside.air_c is None:
        steady = np.ptp(course.outside_c) == 0
        taken = f"{course.outside_c[0]:g} °C" if steady else "the inside logger's"
        remedy = " Give the space a temperature_c if that is wrong." * (taken == f"{USUAL_C:g} °C")
        notes.append(f"{outside.name} has no temperature, so it is taken to be {taken}.{remedy}")
    if case.releases and outside.clock_s is None:
        notes.append(f"{outside.name} has no dates, so it is taken to begin at the start of a Monday.")
    return notes


def _size(case: Case, course: Course, found: Leak | None) -> BufferSize:
    """For the largest leak that the loggers allow."""
    if found and not found.most_per_day:
        return BufferSize(case.buffers[0].name, None, None, "The records set no upper limit to the leak.")
    return buffer_size.find(replace(case, air_changes_per_day=found.most_per_day) if found else case, course)


def predict(case_path: Path, climate: Path, options: Options, within: Path | None = None) -> Prediction:
    """With `within`, the case file may name no material's file outside that folder."""
    case = case_file.load(case_path, within)
    case = replace(case, limits_pct=options.limits or case.limits_pct)
    _check(case, climate, options)
    outside = record.read(climate, options.hints, options.start, options.end)
    outside, logged, found = outside.repeated(options.repeat), None, None
    if options.inside:
        outside, logged = record.overlap(outside, record.read(options.inside, options.inside_hints))
    course = simulation.course(case, outside, logged)
    notes = [*outside.notes, *(logged.notes if logged else []), *_assumed(case, outside, course)]
    if logged:
        found, case = leak.find(case, course, logged)
    elif case.start_rh_pct is None:
        start_pct = min(float(100 * course.outside_pa[0] / saturation_pa(course.inside_c[:1])[0]), 100)
        case = replace(case, start_rh_pct=start_pct)
        notes.append(
            f"No start_rh_pct was given, so the space starts as the record does, at {start_pct:.0f} %RH."
        )
    size = _size(case, course, found) if options.size_buffer else None
    return Prediction(
        case, options, outside, logged, course, simulation.curves(case, course), found, size, notes
    )
