"""Serves the pages of one folder, unless they are being served already, and opens the browser on them."""

import contextlib
import signal
import sys
import threading
import warnings
import webbrowser
from pathlib import Path

from filelock import FileLock

from dewscale import _Caution
from dewscale._app import jobs, web
from dewscale._app.folder import Folder
from dewscale._app.passes import Passes
from dewscale._monitor import registry
from dewscale._monitor.web import origin_check, server

_PORTS = range(8301, 8321)  # below those of the monitors
_EXPOSED = "These pages can be reached from the network, on which their secret key travels unencrypted."


def _offer(entry: registry.Entry, browse: bool) -> None:
    """With a browser to open, a log has no need of the secret."""
    private = not browse or (sys.stdout and sys.stdout.isatty())
    print(f"Folder: {entry.run_file}\nPage: {entry.link if private else entry.url}", flush=True)
    if browse:
        link = f"{entry.url}/#{Passes(entry.secret).ticket()}"
        threading.Thread(target=webbrowser.open, args=[link], name="browser").start()


def _close_on_signals(closed: threading.Event) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: closed.set())


def serve(folder: Path, address: server.Address | None, browse: bool) -> None:
    """Return when the pages are closed. The monitors that they started carry on."""
    closed, work = threading.Event(), jobs.Jobs()
    exposed = address.host if address and not origin_check.is_loopback(address.host) else None
    registry.folder("pages").mkdir(parents=True, exist_ok=True)
    with contextlib.ExitStack() as stack:
        with FileLock(registry.folder("pages") / "starting"):  # a shortcut is easily clicked twice
            if running := [each for each in registry.running("pages") if each.run_file == str(folder)]:
                _offer(running[0], browse)
                return
            registration = stack.enter_context(registry.Registration(folder, "pages"))
            last_url = registration.previous.url if registration.previous else None
            listener = stack.enter_context(server.listen(address, last_url, _PORTS))
            application = web.application(Folder(folder, exposed), registration.secret, work, closed.set)
            stack.enter_context(server.serving(application, listener, address))
            stack.callback(work.stop_all)
            _close_on_signals(closed)
            warnings.simplefilter("always", _Caution)
            warnings.showwarning = jobs.show_warning
            registration.announce(server.url_of(listener), None, None, False)
        _offer(registration.entry, browse)
        print(f"{_EXPOSED}\n" * bool(exposed) + "Ctrl-C closes the pages. Recordings carry on.", flush=True)
        while not closed.wait(0.5):  # on Windows, Ctrl-C does not interrupt a wait
            pass
