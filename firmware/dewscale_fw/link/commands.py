"""The commands that the laptop may send. docs/protocol.md describes each."""

import json
import sys
from binascii import crc32

from dewscale_fw import VERSION, checks, extras, link
from dewscale_fw.board import parts
from dewscale_fw.checks import Refused
from dewscale_fw.control.controller import MOST_PAUSE_S
from dewscale_fw.hints import Callable, Json
from dewscale_fw.instrument import Instrument
from dewscale_fw.link import records, wire
from dewscale_fw.programme import steps
from dewscale_fw.safety import faults, interlocks
from dewscale_fw.store import settings

_BATCH = 12
_NESTING_LIMIT = 40  # of opening brackets in a command; deep JSON would exhaust the stack
# These only look, so they are answered afresh when repeated.
_LOOKING = ("hello", "status", "probe", "programme", "journal")
_PROBED = "dry_c wet_c reservoir_c sink_c pressure_pa cooler_a cooler_v aspirator_rpm silent bus_stuck"
_MANUAL = (("heater_pct", "tray_heater", 0), ("air_pct", "air_unit", -100))  # name, part, least


class Commands:
    def __init__(self, instrument: Instrument) -> None:
        self._instrument = instrument
        self._chamber = instrument.chamber
        self._staged: list[Json] = []
        self._answered: tuple[object, Json] = None, {}
        self._clock_known = False

    def header(self) -> bytes:
        return wire.seal("H," + wire.dumps(self._do_hello({})))

    def handle(self, payload: str) -> None:
        """Answer `C,id,verb,{arguments}`. A repeat of the last change only gets its answer again."""
        parts = payload.split(",", 3)
        if len(parts) != 4 or parts[0] != "C" or len(parts[1]) > 16:
            return
        _, tag, verb, text = parts
        key = tag, crc32(payload.encode())
        try:
            answer = self._answered[1] if key == self._answered[0] else self._carry_out(verb, text)
        except Refused as refusal:
            answer = {"error": str(refusal)}
        except MemoryError:
            answer = {"error": "the board has too little memory for that; try a shorter programme"}
        except OSError as error:
            answer = {"error": "the board could not write to its flash (error %s)" % error.errno}
        if verb not in _LOOKING:
            self._answered = key, answer
        pieces = settings.pieces(answer) if "calibration" in answer else [wire.dumps(answer).encode()]
        self._instrument.port.answer(wire.framed([("A,%s," % tag).encode()] + pieces))

    def _carry_out(self, verb: str, text: str) -> Json:
        # getattr would keep each unknown name in MicroPython's string pool for ever.
        if verb not in _VERBS:
            raise Refused("unknown command")
        try:
            arguments = json.loads(text) if text.count("[") + text.count("{") <= _NESTING_LIMIT else None
        except (ValueError, RuntimeError):
            arguments = None
        if not isinstance(arguments, dict):
            raise Refused("the arguments must be a JSON object")
        return _VERBS[verb](self, arguments)

    def _do_hello(self, _: Json) -> Json:
        return {
            "format": wire.FORMAT,
            "firmware": VERSION,
            "board": self._instrument.board.serial_number,
            "era": self._instrument.boots.era,
            "fields": [field[0] for field in records.FIELDS],
            "flags": records.FLAGS,
            "alarms": faults.NAMES,
        }

    def _do_status(self, _: Json) -> Json:
        instrument, runner = self._instrument, self._chamber.schedule.runner
        interlock, limits = self._chamber.outputs.interlock, self._chamber.schedule.limits
        values, state = self._chamber.config["settings"], self._chamber.state
        destination_pct, arrival_s = (limits and limits.journey(runner, state)) or (None, None)
        return {
            "boot": instrument.boots.number,
            "uptime_s": instrument.uptime_s,
            "ms": instrument.board.stopwatch_ms(),
            "reading": records.texts(records.stored(self._chamber.fields(instrument.sensors.readings))),
            "mass_g": state.latest_g,
            "programme": runner.programme["name"],
            "programme_id": instrument.programme_id,
            "steps": runner.total,
            "number": runner.place["number"],
            "step_s": runner.place["s"],
            "active": list(self._chamber.alarms.active),
            "interlock": interlock,
            "interlock_text": interlocks.text(interlock),
            "parts": [part.name for part in parts.fitted(values)[1:]],
            "limits": {
                name: values[name] for name in parts.LIMITS.settings.split() if values[name] is not None
            },
            "rh_low_pct": state.rh_low_pct,
            "rh_high_pct": state.rh_high_pct,
            "destination_rh_pct": destination_pct,
            "arrival_s": arrival_s,
            "part_interlocks": {name: x.interlock for name, x in self._chamber.extras.items() if x.interlock},
            "journal": instrument.journal.end(),
            "journal_days": instrument.journal.days(instrument.uptime_s),
            "dropped": instrument.port.dropped,
        }

    def _do_probe(self, arguments: Json) -> Json:
        r, chamber = self._instrument.sensors.readings, self._chamber
        answer = {name: getattr(r, name) for name in _PROBED.split()}
        answer["weighing"] = dict(chamber.controller.probe(), **chamber.estimator.probe())
        answer["rig"] = chamber.estimator.measured()
        for extra in chamber.extras.values():
            answer.update({name: getattr(r, name) for name in extra.PROBED.split()})
        if arguments.get("find") is True:
            answer["found"] = self._instrument.sensors.undeclared()
        answer["free_bytes"] = self._instrument.board.free_bytes()
        return answer

    def _do_journal(self, arguments: Json) -> Json:
        place = checks.number("place", arguments.get("place", 0), 0, 1 << 40, whole=True)
        boot = checks.number("boot", arguments.get("boot", 0), 0, 1 << 32, whole=True)
        lines, place, boot, lost = self._instrument.journal.read(place, boot, _BATCH)
        self._instrument.port.answer(lines)
        end = self._instrument.journal.end()
        return {"lines": len(lines), "place": place, "boot": boot, "lost": lost, "end": end}

    def _do_clock(self, arguments: Json) -> Json:
        utc_s = checks.number("utc_s", arguments.get("utc_s"), 0, 1 << 34, whole=True)
        if not self._clock_known:  # once a boot is enough to date it for any later laptop
            self._clock_known = True
            self._chamber.say("clock", "Unix time is %d." % utc_s)
        return {}

    def _do_programme(self, arguments: Json) -> Json:
        programme = self._chamber.schedule.runner.programme
        first = checks.number("first", arguments.get("first", 0), 0, steps.MAX_STEPS, whole=True)
        answer: Json = dict(programme)
        answer.update(steps=programme["steps"][first : first + 4], count=len(programme["steps"]))
        return answer

    def _do_step(self, arguments: Json) -> Json:
        most = min(len(self._staged), steps.MAX_STEPS - 1)
        index = checks.number("index", arguments.get("index"), 0, most, whole=True)
        steps.check_step(arguments.get("step"))
        self._staged[index:] = [arguments["step"]]
        return {}

    def _do_upload(self, arguments: Json) -> Json:
        from dewscale_fw.link import upload

        return upload.receive(arguments)

    def _do_run(self, arguments: Json) -> Json:
        if not self._staged or arguments.get("count") != len(self._staged):
            raise Refused("the programme's steps did not all arrive; send it again")
        programme: Json = {name: arguments.get(name) for name in ("name", "repeat", "then")}
        programme["steps"] = self._staged
        steps.check(programme)
        if "replay" in self._staged[0]:
            return self._replay(programme)
        extras.admit(programme, self._chamber.config["settings"])
        by_flux = any("flux_g_per_h" in step for step in self._staged)
        if by_flux and "beam" not in self._chamber.config["calibration"]:
            raise Refused('a flux step needs a calibrated load cell; run "dewscale calibrate beam"')
        self._instrument.start(programme)
        self._staged = []
        return self._accepted('Running "%s".' % programme["name"])

    def _replay(self, programme: Json) -> Json:
        from dewscale_fw.link import upload

        step, values = programme["steps"][0], self._chamber.config["settings"]
        try:
            temperature = upload.fit(step, values)
            extras.admit(programme, values)
            upload.commit(step)
            self._instrument.start(programme)
        finally:
            self._staged = []
            self._instrument.tidy()
            del sys.modules[upload.__name__], link.upload
        return self._accepted('Replaying "%s".%s' % (programme["name"], temperature))

    def _accepted(self, text: str) -> Json:
        alarms, schedule = self._chamber.alarms, self._chamber.schedule
        if schedule.limits and schedule.runner.kind:
            text += schedule.limits.promise()
        if alarms.cut:
            text += " The cooler is cut by: %s." % ", ".join(alarms.active)
        return {"text": text}

    def _do_hold(self, arguments: Json) -> Json:
        rh_pct, air_c = checks.number("RH", arguments.get("rh_pct"), *steps.RANGES["rh_pct"]), self._air_c()
        if arguments.get("air_c") is not None:
            air_c = checks.number("air_c", arguments["air_c"], *steps.RANGES["air_c"])
        extras.admit(steps.holding(rh_pct, air_c), self._chamber.config["settings"])
        return self._rest(rh_pct, air_c)

    def _air_c(self) -> float | None:
        """The temperature that has been named, which goes on until another is."""
        runner = self._chamber.schedule.runner
        air_c = runner.air()[0] if runner.kind else None
        return air_c and round(air_c, 2)

    def _do_stop(self, arguments: Json) -> Json:
        chamber, runner = self._chamber, self._chamber.schedule.runner
        if arguments.get("off") is True or runner.kind is None:
            return self._rest("off")
        if not runner.running:
            return {"text": "No programme is running. " + runner.rest()}
        low, high = steps.RANGES["rh_pct"]
        limits = chamber.config["settings"]
        low, high = max(low, limits["object_rh_min_pct"] or 0), min(high, limits["object_rh_max_pct"] or 100)
        asked = runner.demand()[0] if runner.kind == "rh_pct" else 50
        present = chamber.schedule.used_pct(chamber.state) if chamber.state.known else asked
        return self._rest(min(max(round(present, 1), low), high), self._air_c())

    def _rest(self, then: float | str, air_c: float | None = None) -> Json:
        self._instrument.start(steps.holding(then, air_c))
        return self._accepted(self._chamber.schedule.runner.rest())

    def _do_clear(self, _: Json) -> Json:
        alarms = self._chamber.alarms
        before = alarms.names()
        self._chamber.clear()
        cleared = [name for name in before if name not in alarms.names()]
        text = "Cleared: %s." % ", ".join(cleared) if cleared else "No alarm was cleared."
        if alarms.latched:
            text += " Still present: %s." % ", ".join(alarms.names())
        if cleared:
            self._chamber.say("clear", text)
        return {"text": text, "cleared": cleared, "remaining": alarms.names()}

    def _do_note(self, arguments: Json) -> Json:
        self._chamber.say("note", checks.text("a note", arguments.get("text"), wire.NOTE_LIMIT_BYTES))
        return {"text": "Noted."}

    def _do_config(self, arguments: Json) -> Json:
        values, calibration = arguments.get("settings", {}), arguments.pop("calibration", {})
        if values == calibration == {}:
            return self._chamber.config
        config = settings.merged(self._chamber.config, values, calibration)
        calibration = list(calibration)  # only the names, so that the records' heap is free again
        try:
            extras.admit(self._chamber.schedule.runner.ahead(), config["settings"])
        except Refused as refusal:
            raise Refused("what the chamber is doing would then be refused (%s); change that first" % refusal)
        self._instrument.configure(config)
        words = ["%s=%s" % (name, values[name]) for name in sorted(values)]
        self._chamber.say("config", " ".join(words + ["calibration=" + name for name in calibration]))
        return config

    def _do_manual(self, arguments: Json) -> Json:
        seconds = checks.number("seconds", arguments.get("seconds"), 0, 3600, whole=True)
        code = checks.number("dac", arguments.get("dac", 0), 0, 255, whole=True)
        fan, pressed = arguments.get("fan") is True, arguments.get("pressed") is True
        manual = {"seconds": seconds, "dac": code, "fan": fan, "pressed": pressed}
        manual["shutter"] = arguments.get("shutter") is not False
        for name, part, least in _MANUAL:
            manual[name] = checks.number(name, arguments.get(name) or 0, least, 100)
            if manual[name]:
                extras.need(part, name, self._chamber.config["settings"])
        if code:
            extras.need("cooler", "a drive", self._chamber.config["settings"])
        self._chamber.schedule.override(manual if seconds else None)
        return {}

    def _do_weigh(self, _: Json) -> Json:
        extras.need("beam", "weighing", self._chamber.config["settings"])
        return {"number": self._chamber.controller.weigh()}

    def _do_pause(self, arguments: Json) -> Json:
        seconds = checks.number("seconds", arguments.get("seconds"), 0, MOST_PAUSE_S, whole=True)
        return {"seconds": self._chamber.controller.pause(seconds)}

    def _do_maintenance(self, _: Json) -> Json:
        self._chamber.say("maintenance", "Outputs off for an update.")
        self._instrument.tidy()
        self._instrument.leaving = True
        return {}


_VERBS: "dict[str, Callable[[Commands, Json], Json]]" = {
    name[4:]: getattr(Commands, name) for name in dir(Commands) if name.startswith("_do_")
}
