"""The chamber's logic with all that surrounds it: what is loaded at the start, saved, numbered and sent."""

from dewscale_fw import VERSION
from dewscale_fw.board import parts
from dewscale_fw.board.sensors import Sensors
from dewscale_fw.chamber import Chamber
from dewscale_fw.hints import Json
from dewscale_fw.link import records
from dewscale_fw.link.port import Port
from dewscale_fw.programme import steps
from dewscale_fw.store import settings, storage
from dewscale_fw.store.boots import UPDATE, Boots
from dewscale_fw.store.journal import Journal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dewscale_fw.board.pico import Board

_JOURNAL_S = 60  # also the most progress that a power cut can lose
_LEARNED_S = 600  # what is learned changes slowly, and is long enough to cost an erase at every save


class Instrument:
    def __init__(self, board: "Board", boots: Boots, power_was_cut: bool, damaged: list[str]) -> None:
        self.board, self.boots = board, boots
        try:
            boots.begin(power_was_cut)
        except OSError:
            damaged.append("boots")
        self.port = Port(board)
        self.sensors = Sensors(board)
        self.journal = Journal(boots.number)
        self.uptime_s = self.seq = 0
        self.leaving = False
        self.working_s = self._journal_at_s = self._record_at_s = self._learned_at_s = 0

        config = settings.merged(storage.load("settings", damaged), {}, {})
        programme = storage.load("programme", damaged) or steps.holding("off")
        saved = storage.load("state", damaged)
        if "learned" not in saved:  # release 0.1.0 kept it there
            saved["learned"] = storage.load("learned", damaged)
        self.programme_id: int = programme.pop("id", 0)
        if saved.get("programme_id") != self.programme_id:
            saved["place"] = None  # the power failed just as the programme began
        self._fit(config)
        self.chamber = Chamber(config, programme, saved)
        self.chamber.schedule.halt(boots.looping)
        replay = self.chamber.schedule.runner.replay
        if replay and replay.lost:
            damaged.append(storage.REPLAY)
        self._announce(power_was_cut, damaged)
        self.tidy()

    def tidy(self) -> None:
        """Keep only the programme's own recorded climate, and give an update back the room that it lent."""
        listed = self.chamber.schedule.runner.programme["steps"]
        try:
            if storage.remove_replays(listed[0].get("replay") if listed else None) or listed:
                self.journal.make_room()
        except OSError as error:
            self._cannot_write(error)

    def _cannot_write(self, error: OSError) -> None:
        if "storage" not in self.chamber.alarms.names():
            self.chamber.alarms.sound("storage", "error %s" % error.errno)

    def _fit(self, config: Json) -> None:
        values = config["settings"]
        self.board.fit(parts.fitted(values))
        self.sensors.fit(parts.chips(values), values["beam_capacitor"])

    def configure(self, config: Json) -> None:
        storage.write("settings", settings.pieces(config) + [b"\n"])
        self._fit(config)
        self.chamber.configure(config)

    def _announce(self, power_was_cut: bool, damaged: list[str]) -> None:
        chamber, boots = self.chamber, self.boots
        planned = boots.first or boots.reason == UPDATE
        cause = "an update" if planned else "power-on" if power_was_cut else "a reset"
        chamber.say("boot", "Firmware %s started after %s." % (VERSION, "power-on" if boots.first else cause))
        if not planned and not power_was_cut:
            chamber.alarms.sound("hang", boots.reason or "")
        elif not planned and chamber.schedule.runner.kind:
            chamber.alarms.sound("power-cut")
        if damaged:
            chamber.alarms.sound("storage", ", ".join(damaged))

    def report(self) -> None:
        """Number what is due, commit it to flash, and only then send it."""
        chamber, now_s, boot = self.chamber, self.uptime_s, self.boots.number
        keep = now_s >= self._journal_at_s or chamber.has_news()
        eventful = bool(chamber.events)
        save = keep or eventful
        if not (save or now_s >= self._record_at_s):
            return
        lines, entries = [], []
        for kind, text in chamber.events:
            self.seq += 1
            lines.append(records.event_line(boot, self.seq, now_s, kind, text))
            entries.append(records.event_entry(self.seq, now_s, kind, text))
        chamber.events.clear()
        if keep or now_s >= self._record_at_s:
            self.seq += 1
            numbers = records.stored(chamber.record(self.sensors.readings))
            lines.append(records.reading_line(boot, self.seq, now_s, numbers))
            if keep:
                entries.append(records.reading_entry(self.seq, now_s, numbers))
                self._journal_at_s = now_s + _JOURNAL_S
            every_s = int(chamber.config["settings"]["record_every_s"])
            self._record_at_s = now_s - now_s % every_s + every_s
        try:
            if entries:
                self.journal.append(entries)
            if save:
                self._save_state(eventful)
            self.boots.lived(self.working_s)
        except OSError as error:
            self._cannot_write(error)
        for line in lines:
            self.port.send(line)

    def _save_state(self, eventful: bool) -> None:
        state = self.chamber.saved()
        learned = state.pop("learned")
        if eventful or self.uptime_s >= self._learned_at_s:
            storage.save("learned", learned)
            self._learned_at_s = self.uptime_s + _LEARNED_S
        state["programme_id"] = self.programme_id
        storage.save("state", state)

    def start(self, programme: Json) -> None:
        storage.save("programme", dict(programme, id=self.programme_id + 1))
        self.programme_id += 1
        if programme["steps"]:
            self.chamber.say("programme", 'Programme "%s" has started.' % programme["name"])
        self.chamber.run(programme)
        self.tidy()
        if not programme["steps"]:
            self.chamber.say("programme", self.chamber.schedule.runner.rest())
