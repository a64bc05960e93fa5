"""`dewscale open` itself, with the recordings and the boards that it reaches."""

import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote, urljoin

import pytest

from dewscale._app import chambers, manual
from dewscale._app.folder import Folder
from dewscale._app.form import Form
from dewscale._app.jobs import Job
from dewscale._app.screens import board as board_screen
from dewscale._app.screens import home, limits, start
from dewscale._cli import main
from dewscale._monitor import registry, routes
from dewscale._monitor.alerts import saved
from tests.app.helpers import Opened, phone
from tests.flash.wheel import unpack
from tests.monitor.conftest import pty_board
from tests.monitor.helpers import posix, request, until


def test_a_recording_outlives_the_pages_and_follows_the_saved_alerts(tmp_path):
    with Opened(tmp_path / "work") as opened, phone() as (server, received):
        opened.do("start/start", title="Chest", rig="reference", speed="60")
        (entry,) = opened.recordings()
        opened.do("alerts/add_phone", topic="chest", server=f"http://{server}")
        assert opened.ask("/api/close", {}).status == 200
        assert opened.process.wait(30) == 0
        routes.Monitored(entry).send({"action": "config", "settings": {"tray_low_g": 200}})
        assert until(lambda: received)[0]["title"] == "Dewscale Chest (simulated): ALARM tray-empty"
        assert "press Clear alarms" in received[0]["message"]
        saved.store(saved.Saved())


@posix
def test_opening_again_finds_the_pages_and_can_leave_a_shortcut(opened, own_home, monkeypatch, capsys):
    links = []
    monkeypatch.setattr("webbrowser.open", links.append)
    with pytest.raises(SystemExit) as ended:
        main(["open", str(opened.folder), "--shortcut"])
    assert ended.value.code == 0
    assert until(lambda: links)[0].startswith(opened.entry.url + "/#ticket.")
    assert opened.entry.secret not in links[0] + capsys.readouterr().out
    (shortcut,) = own_home.glob("Desktop/Dewscale.*")
    assert str(opened.folder) in shortcut.read_text()


@pytest.fixture
def plugged_in(tmp_path, monkeypatch):
    """An hour after it was switched on. A monitor's own process finds it by its device."""
    with pty_board(tmp_path / "tty", speed=20, calibrated=False) as board:
        with board.lock:
            board.simulator.run_until(3600)
        port = SimpleNamespace(device=str(board.path), vid=0x2E8A, pid=5, serial_number=None)
        monkeypatch.setattr(
            "serial.tools.list_ports", SimpleNamespace(comports=lambda: [port]), raising=False
        )
        yield port.device


def _done(action, form):
    """What a job said, when its every question was answered with the first button."""
    job = Job(form, "", "", "")
    threading.Thread(target=job.run, args=[action], daemon=True).start()
    until(lambda: job.done or (job.asked and job.answer(job.asked.number, 0, "")))
    assert [entry for entry in job.entries if entry["kind"] == "error"] == []
    return job


def test_a_real_board_is_set_up_and_its_new_run_starts_from_now(plugged_in, tmp_path):
    def form(**fields):
        return Form(Folder(tmp_path.resolve()), [list(pair) for pair in fields.items()])

    assert [found.port for found, _ in home.show(form())["boards"]] == [plugged_in]
    assert board_screen.show(form(board=plugged_in))["state"][-1] == "Next: Calibrate the load cell"
    _done(board_screen.save_settings, form(board=plugged_in, record_every_s="20"))
    _done(limits.save_limits, form(board=plugged_in, object_rh_pct_per_h="0.083"))
    _done(start.start, form(board=plugged_in, title="Chest", Number="12"))
    try:
        assert home.show(form())["boards"] == []
        assert board_screen.show(form(run="Chest.db"))["settings"]["record_every_s"] == "20"
        assert limits.show(form(run="Chest.db"))["now"]["object_rh_pct_per_h"] == 0.083
        until(lambda: chambers.stored(tmp_path / "Chest.db").length_s)
    finally:
        _done(home.stop_recording, form(run="Chest.db"))
    run = chambers.stored(tmp_path / "Chest.db")
    assert (run.title, run.particulars) == ("Chest", {"Number": "12"})
    assert 0 < run.length_s < 3600


def test_the_first_format_of_saved_alerts_is_read():
    path = registry.folder().parent / "alerts.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(__file__).parents[1] / "formats/3/alerts.json", path)
    found = saved.load()
    path.unlink()
    assert found == (("json://127.0.0.1:1/alerts",), "08:00")


def test_every_link_and_picture_in_the_manual_leads_to_a_part_of_it(opened):
    files, targets = manual.files(), set()
    for name in (name for name in files if name.endswith(".md")):
        links = re.findall(r'(?:href|src)="(?!https?:)([^"#]+)', manual.as_html(name)[1])
        targets |= {unquote(urljoin(name, link)) for link in links}
    assert {"docs/alerts.md", "hardware/README.md", "host_tools/dewscale/sim/reference.toml"} <= targets
    assert targets <= files.keys()
    assert "<table>" in request(opened.entry.url, "/manual/README.md").text


def test_the_tables_of_a_tutorial_are_saved_by_following_their_links(opened):
    response = request(opened.entry.url, "/manual/examples/gallery.csv")
    assert response.getheader("Content-Disposition") == 'attachment; filename="gallery.csv"'
    assert response.text.startswith("A made-up year")


def test_the_wheel_carries_the_manual_and_the_pages(tmp_path):
    site = unpack(tmp_path)
    script = "from dewscale._app import manual; print(manual.files()['docs/alerts.md'])"
    found = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": str(site)}
    )
    assert found.decode().startswith(str(site))
    assert (site / "dewscale/_app/templates/shell.html").is_file()
    shipped = site / "dewscale/manual"
    assert sum(path.stat().st_size for path in shipped.rglob("*")) < 3e6
    for page in (name for name in manual.files() if name.endswith(".md")):
        for picture in re.findall(r'src="([^"]+)', manual.as_html(page)[1]):
            assert (shipped / urljoin(page, picture)).is_file()
        assert (shipped / page).is_file()
