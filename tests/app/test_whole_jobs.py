"""Whole jobs in headless Chromium, with no command after `dewscale open`."""

import json
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from dewscale import _programme, results
from tests.app.helpers import phone

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=90_000)
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")

FLAGS = (
    "gpu",
    "smooth-scrolling",
    "software-rasterizer",
    "quic",
    "background-networking",
    "component-update",
    "sync",
)
TITLE = 'Panel <b>"St Anne"</b> 1/2'


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        arguments = [f"--disable-{flag}" for flag in FLAGS]
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=arguments)


class Visitor:
    """Finds things by the words that a person sees."""

    def __init__(self, page):
        self.page = page

    def go(self, link):
        self.page.get_by_role("link", name=link, exact=True).first.click()

    def fill(self, form, **typed):
        for label, text in typed.items():
            self.page.locator(f"form[id='{form}']").get_by_label(label.replace("_", " ")).last.fill(text)

    def press(self, form, button, *seen):
        """The button may be the form's own, or one of a question beneath it."""
        both = self.page.locator(f"form[id='{form}']:not([aria-busy]), form[id='{form}'] + .job")
        both.get_by_role("button", name=button, exact=True).click()
        for text in seen:
            expect(self.page.locator(f"form[id='{form}'] + .job")).to_contain_text(text)

    def open(self, link):
        with self.page.context.expect_page() as opening:
            self.go(link)
        return opening.value

    def fits(self):
        expect(self.page.locator("html")).to_have_js_property("scrollWidth", self.page.viewport_size["width"])


@pytest.fixture
def visitor(browser, opened):
    """At a phone's width, and with nothing fetched from anywhere else."""
    with browser.new_context(viewport={"width": 375, "height": 740}, reduced_motion="reduce") as context:
        errors, hosts = [], set()
        context.set_default_timeout(90_000)
        context.on("weberror", lambda event: errors.append(event.error))
        context.on("console", lambda line: errors.append(line.text) if "Policy" in line.text else None)
        context.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        page = context.new_page()
        page.goto(opened.entry.link)
        expect(page).to_have_url(opened.entry.url + "/#/home")
        yield Visitor(page)
        assert (errors, hosts - {None}) == ([], {"127.0.0.1"})


def test_a_conservator_brings_a_panel_to_another_rh_and_prints_its_record(visitor, opened):
    page = visitor.page
    visitor.go("Try a simulated chamber")
    visitor.fill("start", Name_of_the_run=TITLE, Number="NG 1234", Material="Oil on oak")
    visitor.fits()
    visitor.press("start", "Start the run")

    visitor.fill(
        "limits", Lowest_RH="45", Highest_RH="6o", Lowest_temperature="59 °F", Fastest_change_in_a_day="2"
    )
    expect(page.locator("h1")).to_contain_text(TITLE)
    visitor.press("limits", "Save the limits", "“Highest RH” must be a number")
    expect(page.locator(".job .error")).to_be_in_viewport()
    visitor.fill("limits", Highest_RH="62,5")
    visitor.press("limits", "Save the limits", "45 to 62.5 %RH, at least 15 °C, a change of 2 %RH a day")
    visitor.fill("limits", Highest_RH="")
    visitor.press("limits", "Save the limits", "That protects the object less")
    visitor.fits()
    visitor.press("limits", "Cancel", "Cancelled")

    visitor.go("Change the climate")
    visitor.fill("go", Go_to="70", By_so_much_a_day="2")
    visitor.press("go", "Start…", "beyond the object's limit, “Highest RH” 62.5")
    visitor.fill("go", Go_to="58")
    visitor.press("go", "Start…", "a ramp to 58 %RH", "it ends on", "Start this now?")
    expect(page.locator(".curve")).to_contain_text("limit 62.5 %RH")
    visitor.fits()
    visitor.press("go", "Start", "Running")

    with phone() as (server, received):
        visitor.go("Alerts")
        topic = page.get_by_label("Topic").input_value()
        visitor.fill("phone", Server=f"http://{server}")
        visitor.press("phone", "Add this phone", "Saved")
        visitor.press("test", "Send a test", "was sent")
        assert [(each["topic"], each["title"]) for each in received] == [(topic, "Dewscale: a test")]
        visitor.fits()
        assert topic not in opened.screen("alerts")
        visitor.press("address 1", "Remove…")
        visitor.press("address 1", "Remove")
        expect(page.locator("#addresses")).to_contain_text("No address")

    visitor.go("Chambers")
    expect(page.locator("#chambers")).to_contain_text("The target should reach 58 %RH")
    visitor.fits()
    visitor.go("Live page")
    expect(page.locator("h1")).to_have_text(TITLE)
    expect(page.locator("#plot")).to_contain_text("limit 45 %RH")
    page.get_by_label("Note").fill("No new cracks")
    page.get_by_role("button", name="Add note").click()
    expect(page.locator("#answer")).to_have_text("Noted.")
    visitor.fits()
    visitor.go("‹ Chambers")

    visitor.go("Report")
    visitor.press("report", "Make the report", "Open the report")
    visitor.fits()
    record = visitor.open("Open the report")
    for text in (TITLE, "NG 1234", "No new cracks"):
        expect(record.locator("body")).to_contain_text(text)
    expect(record.locator(".main-svg").first).to_be_visible()
    record.close()

    visitor.go("Chambers")
    name = Path(opened.recordings()[0].run_file).name
    visitor.press(f"stop {name}", "Stop recording…")
    visitor.press(f"stop {name}", "Stop recording")
    expect(page.get_by_role("button", name="Carry on")).to_be_visible()
    assert opened.recordings() == []


def test_a_conservator_asks_how_much_gel_a_showcase_needs(visitor, opened, tmp_path):
    rows = [f"03/04/2024 {hour:02}:00,{35 + hour / 4},20" for hour in range(24)]
    (tmp_path / "gallery.csv").write_text("\n".join(["Time,RH (%),Temperature (°C)", *rows]), "cp1252")
    visitor.go("Predict")
    visitor.page.get_by_label("Drop a logger's file").set_input_files(tmp_path / "gallery.csv")
    expect(visitor.page.get_by_role("combobox", name="Logger's file")).to_have_value("gallery.csv")
    visitor.fill(
        "predict", Volume="700 litres", Air_changes="1", RH_at_the_start="50", Mass_of_buffer="0,1 kg"
    )
    visitor.fill("predict", Area_of_lining="0.1", Thickness_of_lining="12 mm", Limits_of_RH="45 to 55")
    visitor.page.get_by_label("Find how much buffer").check()
    visitor.press("predict", "Predict", "day first or month first")
    visitor.press("predict", "day first", "Open the prediction")
    visitor.fits()
    same = results.predict(
        opened.folder / "Showcase case.toml", climate=tmp_path / "gallery.csv", dates="dmy"
    )
    assert same["case"]["volume_m3"] == 0.7
    assert [each["name"] for each in same["case"]["materials"]] == ["wood", "silica-gel"]
    assert (opened.folder / "Showcase case in gallery.html").is_file()


def _balance_table(path, swing_g):
    """Four NORDTEST cycles, with headings that do not say which column is the mass."""
    rows, mass_g = ["Hours;RH (%);Pan A;Pan B"], 200
    for half_hour in range(4 * 48 + 1):
        humid = half_hour % 48 < 16
        rows.append(f"{half_hour / 2};{75 if humid else 33};{mass_g:.4f};{2 * mass_g:.4f}".replace(".", ","))
        mass_g += swing_g / 16 if humid else -swing_g / 32
    path.write_text("\r\n".join(rows), encoding="utf-16")
    return path


def test_a_physicist_runs_a_programme_and_compares_specimens(visitor, opened, tmp_path):
    page = visitor.page
    page.set_viewport_size({"width": 800, "height": 600})
    visitor.go("Try a simulated chamber")
    visitor.fill("start", Name_of_the_run="Spruce 1")
    page.keyboard.press("Enter")
    visitor.go("Change the climate")
    page.get_by_text("Build a programme from steps").press("Enter")
    for key in ("Tab", "7", "5", "Tab", "Tab", *"8 hours", "Tab", "Enter", *"15", "Tab", "Tab", *"16h"):
        page.keyboard.press(key)
    visitor.fill("steps", Times_through="4", Name_of_the_programme="Dry cycles")
    visitor.press("steps", "Save as a file", "Length: 4d", "15 %RH may be out of reach", "Saved as")
    assert _programme.load(opened.folder / "Dry cycles.toml")["steps"] == [
        {"rh_pct": 75, "duration_s": 8 * 3600},
        {"rh_pct": 15, "duration_s": 16 * 3600},
    ]
    expect(page.locator(".curve")).to_contain_text("may be out of reach")
    visitor.fits()
    page.get_by_text("Use a standard test").click()
    visitor.press("file", "Start…", "33 %RH for 16h", "at once")
    visitor.press("file", "Start", 'Running "nordtest"')

    visitor.go("Settings")
    visitor.press("backup", "Make a backup", "Saved as")
    page.get_by_text("All settings").click()
    page.get_by_label("beam_counts_per_g").fill("214")
    visitor.press("settings", "Save the settings…", "undoes the calibration of the load cell")
    visitor.press("settings", "Save", "Saved on the board")
    visitor.press("restore", "Restore…", "beam_counts_per_g: 214 becomes")
    visitor.press("restore", "Yes", "Restored")
    (backup,) = opened.folder.glob("Settings*.json")
    before = json.loads(backup.read_text())["settings"]["beam_counts_per_g"]
    expect(page.get_by_label("beam_counts_per_g")).to_have_value(f"{before:.7g}")
    visitor.fits()

    visitor.go("Reports")
    tables = [_balance_table(tmp_path / f"{name}.csv", swing_g) for name, swing_g in (("a", 1.0), ("b", 1.1))]
    page.get_by_label("Drop a balance's table").set_input_files(tables)
    expect(page.get_by_role("checkbox", name="b.csv")).to_be_checked()
    visitor.fill("report", Exposed_area="200 cm2; 0,02")
    visitor.press("report", "Make the report", "has no column for")
    visitor.fits()
    visitor.press("report", "Pan A", "has no known unit")
    visitor.press("report", "g", "Open the report")
    same = results.report(*tables, area=0.02, column=["mass g=Pan A"])["mbv_g_per_m2_pct"]
    assert same == pytest.approx(1.05 / 0.02 / 42, rel=0.03)
    expect(page.locator("#report + .job")).to_contain_text(f"Moisture Buffer Value, mean: {same:.2f}")
    page.get_by_text("More options").click()
    visitor.fits()

    expect(visitor.open("Calculator").locator("body")).to_contain_text("Dew point", ignore_case=True)
    visitor.go("Manual")
    visitor.go("Programmes")
    expect(page.locator("h1")).to_have_text("Programmes")
    visitor.fits()


def test_a_technician_rehearses_the_self_test_and_a_calibration(visitor):
    page = visitor.page
    visitor.go("Rehearse the test and calibration")
    visitor.press("test", "Run the self-test")
    visitor.press("test", "Begin", "pass pump", "passed. The screen for", "checks passed")
    visitor.press("beam", "Calibrate the load cell", "Empty the tray")
    visitor.go("Chambers")
    visitor.go("Calibrate the load cell")  # it is waiting
    visitor.press("beam", "Done")
    for typed in ("lots", "100 g"):
        page.locator(".question:not([inert])").get_by_label("Mass, g").fill(typed)
        page.keyboard.press("Enter")
    expect(page.locator("#beam + .job")).to_contain_text("A mass must be a number")
    visitor.press("beam", "No more masses", "Take everything off")
    visitor.press("beam", "Done", "Save?")
    expect(page.locator("#beam + .job")).to_contain_text(re.compile(r"beam_counts_per_g\s*2147\s*19(79|80)"))
    visitor.fits()
    visitor.press("beam", "Yes", "Saved on the board")
    page.on("dialog", lambda dialog: dialog.accept())
    visitor.press("beam", "Cancel", "Stopped", "Control is off")
    expect(page.locator("main")).not_to_contain_text("dewscale ")
