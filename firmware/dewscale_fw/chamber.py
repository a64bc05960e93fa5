"""The logic of the chamber: readings go in; outputs, fields and events come out. There is no I/O here."""

from dewscale_fw import extras
from dewscale_fw.board import parts
from dewscale_fw.board.readings import Readings
from dewscale_fw.control.controller import Controller
from dewscale_fw.control.weighing import PHASES, RUNNING
from dewscale_fw.estimate.estimator import Estimator
from dewscale_fw.hints import Any, Json
from dewscale_fw.link import records
from dewscale_fw.outputs import Outputs
from dewscale_fw.programme.schedule import Schedule
from dewscale_fw.psychro import dew_point_c
from dewscale_fw.safety.alarms import Alarms
from dewscale_fw.safety.guard import Guard


class Chamber:
    """`state`, `demand`, `effort` and `outputs` are the stages' records. Each has only one writer."""

    def __init__(self, config: Json, programme: Json, saved: Json) -> None:
        self.config = config
        self.events: list[tuple[str, str]] = []
        self.alarms = Alarms(saved.get("alarms", 0), self.say)
        self.estimator = Estimator(config, saved)
        self.schedule = Schedule(programme, saved.get("place"), self.say)
        self.controller = Controller(self.say)
        self.guard = Guard(self.alarms)
        self.state, self.demand = self.estimator.state, self.schedule.demand
        self.effort, self.outputs = self.controller.effort, Outputs()
        self._mass: list[Any] = []  # a new weighing's fields, and its flags, until a record takes them
        self._marks = 0
        self.extras: Json = {}  # the `Extra` of each optional part that is fitted
        self._fit()
        if limits := self.schedule.limits:
            limits.used, limits.away_s = saved.get("used", (0, 0))

    def _fit(self) -> None:
        settings = self.config["settings"]
        self.extras = extras.fit(settings, self.extras, self.say)
        self.schedule.limits = self.extras.get("limits")
        self.guard.fit(list(self.extras.values()))
        self.alarms.drop(parts.absent(settings))

    def step(self, r: Readings) -> Outputs:
        """One cycle."""
        last, aim = self.outputs, self.effort.aim
        state = self.estimator.step(r, last, aim.goal_pa, self.demand.controlling)
        demand = self.schedule.step(state, aim)
        effort = self.controller.step(state, demand, last, self.config["settings"])
        self._note_weighing()
        self.outputs = self.guard.step(r, state, demand, effort, self.config)
        return self.outputs

    def _note_weighing(self) -> None:
        weight = self.state.weight
        if self.effort.rejected:
            self._marks |= records.REJECTED
        elif weight:
            self._mass = [weight.mass_g, weight.uncertainty_g, self.demand.target_g, weight.spikes]
            if weight.added_g:
                self._marks |= records.REFILL
                self.say("refill", "The tray's mass jumped by %+.2f g." % weight.added_g)

    def say(self, kind: str, text: str) -> None:
        self.events.append((kind, text))

    def configure(self, config: Json) -> None:
        self.config = config
        self.estimator.configure(config)
        self._fit()

    def saved(self) -> Json:
        """What a reset must not lose."""
        saved = dict(self.estimator.saved(), alarms=self.alarms.latched, place=self.schedule.runner.place)
        limits = self.schedule.limits
        return dict(saved, used=(limits.used, limits.away_s)) if limits else saved

    def run(self, programme: Json) -> None:
        self.schedule.run(programme, self.state)
        if self.demand.begun:
            self.controller.begin(self.demand)

    def clear(self) -> None:
        self.schedule.halt(False)
        self.controller.clear()
        doubt = self.state.doubt
        self.estimator.believe()
        self.alarms.clear(doubt[0] if doubt and not self.state.doubt else "")

    def fields(self, r: Readings) -> list[Any]:
        """The present state, in the order of `records.FIELDS`, with no weighing."""
        state, demand, outputs = self.state, self.demand, self.outputs
        flags = self._marks | (self.effort.aim.flags if demand.controlling else 0)
        if not PHASES[outputs.phase][RUNNING]:
            flags |= records.WEIGHING
        if state.known and state.from_tray:
            flags |= records.FROM_TRAY
        if demand.controlling and (outputs.cut or not state.known):
            flags |= records.COOLER_CUT
        if self.config["settings"]["beam"] and "beam" not in self.config["calibration"]:
            flags |= records.UNCALIBRATED
        shown: Json = {}
        for extra in self.extras.values():
            flags |= extra.show(shown, r, outputs)
        return [
            records.MODES.index(demand.mode),
            demand.number,
            self.effort.aim.target_pct if demand.controlling else None,
            state.rh_pct if state.known else None,
            dew_point_c(min(state.vapour_pa, state.full_pa)) if state.known else None,
            r.dry_c,
            r.wet_c,
            r.pressure_pa,
            r.reservoir_c,
            r.sink_c,
            outputs.code,
            r.cooler_a,
            flags,
            self.alarms.latched,
        ] + [shown.get(field[0]) for field in records.FIELDS[records.WEIGHED :]]

    def has_news(self) -> bool:
        """True if a weighing has ended that no record shows yet."""
        return bool(self._mass or self._marks)

    def record(self, r: Readings) -> list[Any]:
        fields = self.fields(r)
        fields[records.WEIGHED : records.WEIGHED + len(self._mass)] = self._mass
        self._mass, self._marks = [], 0
        return fields
