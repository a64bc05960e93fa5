"""The table of parts: declaring them, what they cost, their records, and rigs with no beam or no cooler."""

import pytest

from dewscale._board.link import Refusal
from dewscale._board.messages import FIELDS, Decoder, flag_names
from dewscale.sim import chips
from dewscale_fw.board import parts, pins
from dewscale_fw.board.drivers import sht45
from dewscale_fw.link import records
from dewscale_fw.safety import faults, wording
from dewscale_fw.store import settings
from tests.firmware.test_drivers import Bench
from tests.support import chamber

OPTIONAL = [part for part in parts.PARTS if not part.default]
ALL = {part.name: True for part in OPTIONAL if not part.replaces}


def test_the_table_is_sound():
    numbers = [*pins.GPIO.values(), *(pin for bus in pins.BUSES for pin in bus), pins.LOW_RIPPLE]
    assert len(set(numbers)) == len(numbers)
    assert len({chip[1:] for chip in pins.CHIPS.values()}) == len(pins.CHIPS)
    known = {*FIELDS, *records.FLAGS, *faults.NAMES, *settings.TABLE}
    assert parts.absent({"beam": False, "cooler": False}) <= known
    assert {f"{chip}-lost" for chip in pins.CHIPS} <= set(faults.NAMES)
    assert set(wording.WORDS) == set(faults.NAMES)


def loaded(c):
    return {
        name.rsplit(".")[-1] for name in c.sim.runtime.importer.modules if "extras." in name or "sht" in name
    }


def test_a_part_that_is_not_fitted_is_not_loaded_and_shows_nowhere():
    with chamber(50) as c:
        c.wait(120)
        c.ask("probe", find=True)
        assert (loaded(c), c.alarms()) == (set(), [])
        reading = c.readings()[-1].values
        shown = {name for name in FIELDS if reading[name] is not None} | set(flag_names(reading["flags"], 0))
        assert not shown & parts.absent({})


def test_chips_are_found_declared_and_given_up_while_the_chamber_runs():
    with chamber(calibrated=False, parts=ALL) as c:
        assert c.ask("probe", find=True)["found"] == ["hygrometer", "air_unit"]
        c.ask("config", settings={"hygrometer": True})
        c.wait(10)
        probe = c.ask("probe", find=True)
        assert (probe["found"], loaded(c)) == (["air_unit"], {"extra", "hygrometer", "sht45"})
        assert probe["hygrometer_pct"] == pytest.approx(c.physics.hygrometer.rh_pct, abs=0.2)
        c.fault("hygrometer-garbled")
        c.wait(30)
        assert (c.alarms(), c.now()["hygrometer_pct"]) == (["hygrometer-lost"], None)
        c.ask("config", settings={"hygrometer": False})
        c.wait(30)
        assert (c.now()["alarms"], c.ask("probe")["silent"]) == (0, {})


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"shutter": 1}, "true or false"),
        ({"cooler": False}, "beam needs a cooler"),
        ({"beam": None}, "true or"),
    ],
)
def test_a_wrong_declaration_is_refused(values, words):
    with chamber() as c, pytest.raises(Refusal, match=words):
        c.ask("config", settings=values)


def test_sht45_against_its_data_sheet():
    assert sht45.crc(0xBE, 0xEF) == 0x92
    bench = Bench(sht45.Sht45, chips.Sht45(lambda: (56.5, 25)))
    with pytest.raises(OSError, match="no acknowledgement"):
        bench.after(0.005).read()
    assert bench.after(1).read() == pytest.approx((56.5, 25), abs=0.1)
    for reply, read in (("6666938000A2", pytest.approx((56.5, 25), abs=0.002)), ("00" * 6, None)):
        bench.chip.read = lambda *_, reply=reply: bytes.fromhex(reply)
        assert bench.after(1).read() == read


@pytest.mark.parametrize(
    ("values", "tag", "size"),
    [
        ({}, b"R", 37),
        ({"mass_g": 150.0, "mass_u_g": 0.01, "spikes": 0}, b"W", 48),
        ({"hygrometer_pct": 50.25, "fins_c": -1.5, "air_drive_pct": -100, "heater_pct": 0}, b"\x8e", 45),
        ({"alarms": (1 << len(faults.NAMES)) - 1}, b"\xc0", 41),
        ({"alarms": (1 << 30) - 1}, b"\xc0", 41),
    ],
)
def test_the_journal_stores_only_what_a_record_has(values, tag, size):
    values = dict.fromkeys(FIELDS) | {"mode": 1, "dac": 0, "alarms": 1 << 26} | values
    numbers = records.stored(list(values.values()))
    entry = records.reading_entry(7, 60, numbers)
    assert (entry[:1], len(entry)) == (tag, size)
    assert records.entry_line(1, entry) == records.reading_line(1, 7, 60, numbers)
    assert next(Decoder().feed(records.entry_line(1, entry))).values == values | {"mode": "rh"}


def test_a_rig_with_no_beam_is_a_humidistat():
    with chamber(50, parts={"beam": False}) as c:
        c.ask("hold", rh_pct=40)
        c.wait(1800)
        assert c.truth("rh_pct", 1500) == pytest.approx(40, abs=0.5)
        assert (c.alarms(), c.weighings(), c.now()["flags"], c.sim.apparatus.levels[pins.VALVE]) == (
            [],
            [],
            0,
            0,
        )
        for step in ({"flux_g_per_h": 1, "duration_s": 60}, {"rh_pct": 50, "until_steady_g_per_h": 1}):
            with pytest.raises(Refusal, match="needs the beam"):
                c.run(step)
        with pytest.raises(Refusal, match="needs the beam"):
            c.ask("weigh")


def test_a_rig_with_no_cooler_raises_no_alarm_and_refuses_to_control():
    with chamber(calibrated=False, parts={"beam": False, "cooler": False}) as c:
        c.wait(60)
        assert c.now()["alarms"]  # until it is told, it misses the chips
        c.sim.declare(c.link)
        c.wait(60)
        assert (c.now()["alarms"], c.now()["flags"]) == (0, 0)
        with pytest.raises(Refusal, match="needs the cooler"):
            c.ask("hold", rh_pct=50)


def test_a_part_that_the_programme_needs_cannot_be_given_up():
    with chamber(50, parts={"air_unit": True}) as c:
        c.ask("hold", rh_pct=50, air_c=25)
        with pytest.raises(Refusal, match="air_c needs the air unit"):
            c.ask("config", settings={"air_unit": False})
        c.wait(20)
        assert c.physics.air_enabled
        c.ask("stop", off=True)
        c.ask("config", settings={"air_unit": False})
        assert (c.physics.air_enabled, c.physics.air_heat) == (False, 0)


@pytest.mark.parametrize("weighing", [False, True])
def test_a_leak_shuts_the_valve_within_a_cycle_and_until_it_is_cleared(weighing):
    with chamber(50, parts={"leak_sensor": True}) as c:
        c.wait(61)
        if weighing:
            c.ask("weigh")
        c.fault("water-leak", 100)
        c.wait(2.1)
        for _ in range(200):
            assert not c.physics.valve
            c.wait(2)
        assert c.alarms() == ["water-leak"]
        c.ask("clear")
        c.wait(60)
        assert (c.physics.enabled, c.now()["alarms"]) == (True, 0)
