"""Puts a monitor together with its page, its entry, its terminal and its alerts, and runs it."""

import contextlib
import datetime
import signal
import time
from typing import NamedTuple

from dewscale._common.times import format_utc
from dewscale._monitor.alerts.addresses import Address
from dewscale._monitor.alerts.alarm_tracker import News
from dewscale._monitor.alerts.notices import Notices
from dewscale._monitor.alerts.on_alarm import Hook
from dewscale._monitor.alerts.recipients import Recipients
from dewscale._monitor.recording.monitor import Monitor
from dewscale._monitor.registry import Entry, Registration
from dewscale._monitor.terminal import Terminal
from dewscale._monitor.web import app, origin_check, server

_EXPOSED = (
    "Open to other computers. Anyone on the network can read the run, and commands and their secret key "
    "travel unencrypted."
)


class Alerts(NamedTuple):
    """The ways to reach someone who is not watching."""

    command: str | None
    addresses: list[Address]
    daily: datetime.time | None


def _stop_on_signals(monitor: Monitor) -> None:
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP"):  # SIGBREAK is Windows's Ctrl-Break
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):  # as under nohup
            signal.signal(number, lambda *_: monitor.stop())


def _fire(hook: Hook, news: News, monitor: Monitor, entry: Entry) -> None:
    view = monitor.view
    fresh = view.status if view.status and not view.staleness() else {}
    hook.fire(
        alarm=news.alarm,
        message=news.text,
        board=view.board,
        simulated=int(monitor.simulated),
        run_file=entry.run_file,
        url=entry.url,
        time_utc=fresh.get("time_utc", format_utc(time.time())),
        rh_pct=fresh.get("rh_pct"),
        dry_c=fresh.get("dry_c"),
    )


def serve(monitor: Monitor, device: str | None, address: server.Address | None, alerts: Alerts) -> None:
    """Return when a signal has stopped the monitor."""
    _stop_on_signals(monitor)
    with contextlib.ExitStack() as stack:
        registration = Registration(monitor.run_file)
        last_url = registration.previous.url if registration.previous else None
        listener = stack.enter_context(server.listen(address, last_url))
        stack.enter_context(server.serving(app.application(monitor, registration.secret), listener, address))
        stack.enter_context(registration)
        registration.announce(server.url_of(listener), monitor.view.board, device, monitor.simulated)
        terminal = stack.enter_context(Terminal(monitor, registration.entry))

        def complain(text: str) -> None:
            terminal.say(News("warning", text))

        if address and not origin_check.is_loopback(address.host):
            complain(_EXPOSED)
        hook = stack.enter_context(Hook(alerts.command, complain)) if alerts.command else None
        recipients = stack.enter_context(Recipients(alerts.addresses, alerts.daily, complain))
        notices = Notices(monitor.run_file.stem, monitor.simulated, alerts.daily, datetime.datetime.now())

        def on_news(news: News) -> None:
            terminal.say(news)
            recipients.post(notices.of_news(news, monitor.view, datetime.datetime.now()))
            if hook and news.alarm:
                _fire(hook, news, monitor, registration.entry)

        def on_turn() -> None:
            registration.name_board(monitor.view.board)
            notices.daily_at = recipients.daily
            recipients.post(notices.daily(monitor.view, datetime.datetime.now()))

        monitor.on_news, monitor.on_turn = on_news, on_turn
        monitor.run()
