"""The live page, in headless Chromium."""

import csv
import re
import shutil
import signal
import zipfile
from urllib.parse import urlsplit

import pytest

from dewscale.client import Chamber
from tests.monitor.helpers import Process

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=30_000)
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")

FLAGS = ("gpu", "quic", "background-networking", "component-update", "sync")
STALE = re.compile("stale")


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        arguments = [f"--disable-{flag}" for flag in FLAGS]
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=arguments)


@pytest.fixture
def page(browser):
    """Its time zone is not UTC, which plots must allow for."""
    with browser.new_context(viewport={"width": 1366, "height": 860}, timezone_id="Asia/Kolkata") as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: errors.append(line.text) if "Policy" in line.text else None)
        yield page
        assert errors == []


def test_it_shows_the_chamber_with_no_internet_at_either_width(page, simulated):
    hosts = set()
    page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    page.goto(simulated.url)
    expect(page.locator("[data-value=rh_pct]")).to_have_text(re.compile(r"(49|50)\.\d"))
    expect(page.locator("[data-value=mass_g]")).to_have_text(re.compile(r"1(49|50)\.\d\d"))
    expect(page.locator("#simulated")).to_have_text("Simulated, 30× speed")
    expect(page.locator("#plot .scatterlayer .trace")).to_have_count(10)
    expect(page.locator("#plot")).not_to_contain_text("uncalibrated")
    expect(page.locator("#chart")).to_contain_text("air")
    expect(page.locator("#locked")).to_be_visible()
    expect(page.get_by_role("button", name="Hold")).to_be_disabled()
    page.set_viewport_size({"width": 360, "height": 740})
    expect(page.locator("html")).to_have_js_property("scrollWidth", 360)
    assert hosts == {urlsplit(simulated.url).netloc}


def test_its_controls(page, tmp_path):
    def press(name, answer=None):
        page.get_by_role("button", name=name, exact=True).click()
        if answer:
            expect(page.locator("#answer")).to_contain_text(answer)

    with Process(tmp_path / "run.db", "--sim", "--speed", 30, "--fault", "sink-lost@0s+20s") as monitor:
        page.goto(monitor.entry.link)
        expect(page).to_have_url(monitor.url + "/")
        expect(page.locator("#alarms")).to_contain_text("sink-lost (no longer seen)")
        expect(page.locator("#alarms")).to_contain_text("Check its lead")
        expect(page).to_have_title(re.compile("^ALARM"))
        press("Clear alarms", "Cleared: sink-lost")
        expect(page.locator("#alarms")).to_be_hidden()

        page.fill("#rh", "150")
        press("Hold", "from 5 to 98")
        page.fill("#rh", "15")
        press("Hold")
        expect(page.locator("#question")).to_contain_text("to 15 % as fast as the chamber can")
        press("Cancel")
        page.fill("#rh", "56,5")
        press("Hold", "Holding 56.5 %RH")

        page.select_option("#programmes", "nordtest")
        press("Start…")
        expect(page.locator("#question")).to_contain_text("75 %RH for 8h")
        press("Start", "Running")
        expect(page.locator("#activity")).to_have_text('Running "nordtest", step 1 of 8')
        expect(page.locator("#progress")).to_be_visible()
        page.fill("#rh", "40")
        press("Hold")
        press("Cancel")
        (tmp_path / "own.toml").write_text('[[step]]\nrh_pct = 55\nduration = "2d"\n', encoding="utf-16")
        expect(page.locator("#stop")).to_be_enabled()
        page.set_input_files("#file", tmp_path / "own.toml")
        press("Start", 'Ended "nordtest"')
        press("Stop…")
        press("Stop", 'Ended "own"')

        note = '=1+1 <img src=x onerror="document.body.remove()"> <b>&amp;'
        page.fill("#note-text", note)
        press("Add note", "Noted.")
        expect(page.locator("#events li p").first).to_have_text(note)
        page.locator("#plot .point").last.hover(force=True)
        expect(page.locator("#plot .hoverlayer")).to_contain_text("<b>&amp;")
        assert page.locator("main img").count() == 0
        with page.expect_download() as download:
            page.get_by_role("link", name="events").click()
        assert download.value.suggested_filename == "run-events.csv"
        with download.value.path().open(newline="") as file:
            assert list(csv.DictReader(file))[-1]["text"] == "'" + note
        with page.expect_download() as download:
            page.get_by_role("link", name="workbook").click()
        assert b"&lt;b&gt;&amp;amp;" in zipfile.ZipFile(download.value.path()).read(
            "xl/worksheets/sheet2.xml"
        )


def test_a_loggers_file_is_asked_about_and_replayed(page, tmp_path):
    rows = [f"03/04/2024 {hour:02}:00;{50 + hour},5;21,0" for hour in range(12)]
    (tmp_path / "Kirche.csv").write_text(
        "\n".join(["Zeit;RH (%);Temperature (°C)", *rows]), encoding="cp1252"
    )
    with Process(tmp_path / "run.db", "--sim", "--speed", 30) as monitor:
        page.goto(monitor.entry.link)
        expect(page.get_by_role("button", name="Hold")).to_be_enabled()
        page.set_input_files("#file", tmp_path / "Kirche.csv")
        expect(page.locator("#question-text")).to_contain_text("day first or month first")
        expect(page.locator("#agree")).to_be_disabled()
        page.select_option("[name=dates]", "dmy")
        page.fill("[name=to]", "2024-04-03 06:00")
        page.fill("[name=speed]", "2")
        page.click("#agree")
        expect(page.locator("#activity")).to_contain_text('Running "Kirche.csv"')
        programme = monitor.live()["status"]["programme"]
    assert programme["left_s"] + programme["step_s"] == 3 * 3600


def test_it_follows_the_parts_and_names_the_interlock(page, simulated, tmp_path):
    def shown():
        return " ".join(page.locator("#now, #control, #history, #air").all_inner_texts())

    page.goto(simulated.url)
    expect(page.locator("#journal")).to_contain_text(re.compile(r"[\d.]+ days"))
    expect(page.locator("#plot")).to_contain_text("cooler")
    assert not re.search("(?i)hygrometer|air unit|fins|heater", shown())
    expect(page.locator("#air-c")).to_be_hidden()
    options = ("--sim", "--rig", "full", "--speed", 30, "--fault", "sink-lost@0s")
    with Process(tmp_path / "full.db", *options) as monitor:
        page.goto(monitor.entry.link)
        expect(page.locator("#plot .scatterlayer .trace")).to_have_count(15)
        expect(page.locator("#cooler")).to_have_text("Cooler off: alarm")
        expect(page.locator("#conditions")).to_contain_text("The cooler is off: an alarm has cut it")
        page.fill("#rh", "50")
        page.fill("#air-c", "21,5")
        page.get_by_role("button", name="Hold").click()
        expect(page.locator("#answer")).to_contain_text("21.5")
    (tmp_path / "logger.toml").write_text("[parts]\ncooler = false\nbeam = false\n")
    with Process(tmp_path / "logger.db", "--sim", "--rig", tmp_path / "logger.toml") as monitor:
        page.goto(monitor.entry.link)
        expect(page.locator("#plot .scatterlayer .trace")).to_have_count(5)
        assert not re.search("(?i)tray|cooler|hold", shown())


def test_it_shows_the_objects_limits_and_where_the_target_is_going(page, tmp_path):
    with Process(tmp_path / "run.db", "--sim", "--speed", 30) as monitor:
        page.goto(monitor.url)
        client = Chamber(monitor.entry.board)
        client.config(object_rh_max_pct=60, object_rh_pct_per_day=2)
        client.hold(54)
        expect(page.locator("#activity")).to_have_text("Going to 54 %RH")
        expect(page.locator("#object")).to_contain_text("at most 60 %RH, a change of 2 %RH a day. The target")


def test_it_shows_a_specimen_on_its_balance(page, tmp_path):
    with Process(tmp_path / "box.db", "--sim", "--rig", "box-sht45", "--speed", 120) as monitor:
        page.goto(monitor.url)
        expect(page.locator("#specimen")).to_contain_text(re.compile(r"\d\.\d{3} g"))
        expect(page.locator("#plot")).to_contain_text("Specimen, g")
        assert not re.search("wet bulb|Water in the tray", page.locator("main").inner_text())


def test_zooming_fetches_that_stretch(page, other_board, tmp_path):
    other_board.speed = 1
    with other_board.lock:
        other_board.simulator.run_until(7200)
    with Process(tmp_path / "run.db", "--port", other_board.path) as monitor:
        page.goto(monitor.url)
        expect(page.locator("#mass-remark")).to_have_text("load cell not calibrated")
        expect(page.locator("#plot")).to_contain_text("uncalibrated")
        box = page.locator("#plot .nsewdrag").first.bounding_box()
        with page.expect_response(re.compile("history.*start_s")) as zoomed:
            page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 20)
            page.mouse.down()
            page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 20, steps=3)
            page.mouse.up()
        data = zoomed.value.json()
        assert (data["start_s"], data["end_s"]) == pytest.approx((1800, 3600), abs=60)
        with page.expect_response(re.compile("history.*last_s=3600")):
            page.get_by_role("button", name="1 h").click()


def test_stale_data_looks_stale_and_a_restart_revives_the_page(page, board, tmp_path):
    def is_stale(cause):
        expect(page.locator("#stale")).to_contain_text(cause)
        expect(page.locator("#now")).to_have_css("opacity", "0.45")
        expect(page.get_by_role("button", name="Hold")).to_be_disabled()
        expect(page).to_have_title(re.compile("STALE"))

    def is_live():
        expect(page.locator("body")).not_to_have_class(STALE)

    with Process(tmp_path / "run.db", "--port", board.path) as monitor:
        page.goto(monitor.entry.link)
        is_live()
        board.unplug()
        is_stale("The last reading is")
        board.plug(board.path)
        is_live()
        with board.lock:  # it hangs, with its port still open
            is_stale("not answering")
        is_live()
        monitor.stop(signal.SIGKILL)
        is_stale("The monitor is not answering")
    address = urlsplit(monitor.url).netloc
    with Process(monitor.path, "--port", board.path, http=address):
        page.fill("#note-text", "still here")
        page.get_by_role("button", name="Add note").click()
        expect(page.locator("#answer")).to_have_text("Noted.")
    with Process(tmp_path / "other.db", "--sim", http=address):
        is_stale("another chamber")
