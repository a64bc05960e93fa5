"""The routes. All under /api need the secret; the rest is either part of Dewscale itself, or needs a pass."""

import secrets
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Route

from dewscale import DewscaleError, __version__
from dewscale._app import manual, screens
from dewscale._app.folder import UPLOAD_LIMIT_BYTES, Folder
from dewscale._app.form import Form
from dewscale._app.jobs import Job, Jobs
from dewscale._app.passes import Passes
from dewscale._common.quantities import STANDARD_PA
from dewscale._common.times import format_duration, format_local
from dewscale._monitor.web import exchange
from dewscale.psy import _calculator
from dewscale.psy._formulae import FORMULAE

_FORM_LIMIT_BYTES = 100_000
_REMEDY = 'Open Dewscale from its shortcut, or with "dewscale open".'
_FILES = exchange.PAGE_FILES | {path.name: path for path in (Path(__file__).parent / "page").iterdir()}
# A report runs its own scripts, and so might any page in the folder. It is kept from the secret.
_APART = {
    "Content-Security-Policy": "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:; frame-ancestors 'none'"
}

_Endpoint = Callable[[Request], Awaitable[Response]]


class _Pages:
    def __init__(self, folder: Folder, secret: str, jobs: Jobs, close: Callable[[], object]) -> None:
        self._folder, self._secret, self._jobs, self._close = folder, secret, jobs, close
        self._passes = Passes(secret)
        self._templates = jinja2.Environment(
            loader=jinja2.PackageLoader("dewscale._app"),
            autoescape=True,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._templates.filters |= {"duration": format_duration, "local": format_local, "link": self._link}
        self._templates.globals |= {"version": __version__, "upload_limit": UPLOAD_LIMIT_BYTES}

    def _link(self, name: str) -> str:
        return f"/file/{self._passes.for_file(name)}/{quote(name)}"

    def _render(self, template: str, /, **values: Any) -> str:
        return self._templates.get_template(f"{template}.html").render(values)

    def guarded(self, endpoint: _Endpoint) -> _Endpoint:
        async def checked(request: Request) -> Response:
            exchange.require_secret(request, self._secret, _REMEDY)
            return await endpoint(request)

        return checked

    def shell(self, _: Request) -> Response:
        return HTMLResponse(self._render("shell"))

    def page_file(self, request: Request) -> Response:
        return exchange.page_file(_FILES.get(request.path_params["name"]))

    def calculator(self, _: Request) -> Response:
        return HTMLResponse(_calculator.page(FORMULAE["dewscale"], STANDARD_PA), headers=_APART)

    def manual(self, request: Request) -> Response:
        path = manual.files().get(request.path_params["name"])
        if path is None or path.suffix in (".png", ".svg"):
            return exchange.page_file(path)
        if path.suffix in (".csv", ".pdf"):  # to be saved, as the tutorials' tables are
            return FileResponse(path, filename=path.name)
        if path.suffix != ".md":
            return FileResponse(path, media_type="text/plain")
        title, body = manual.as_html(request.path_params["name"])
        return HTMLResponse(self._render("shell", title=title, document=body))

    def file(self, request: Request) -> Response:
        name = request.path_params["name"]
        if not self._passes.opens(name, request.path_params["given"]):
            raise HTTPException(401, f"This needs the secret key. {_REMEDY}")
        path = self._folder.existing(name)
        if path.suffix.lower() == ".html":
            return FileResponse(path, media_type="text/html", headers=_APART)
        return FileResponse(path, media_type="application/octet-stream", filename=name)

    async def enter(self, request: Request) -> Response:
        if not self._passes.admits(str((await exchange.json_object(request, 1000)).get("ticket"))):
            raise HTTPException(401, f"This link has been used, or is too old. {_REMEDY}")
        return exchange.answer({"secret": self._secret})

    async def screen(self, request: Request) -> Response:
        name = request.path_params["name"]
        form = Form(self._folder, [list(pair) for pair in request.query_params.multi_items()])
        values = await run_in_threadpool(screens.named(name).show, form)
        if self._folder.exposed_on:
            values["host"] = request.url.hostname
        html = self._render(
            name, folder=self._folder, jobs=self._jobs.unseen(), port=request.url.port, **values
        )
        jobs = [{"id": job.id, "screen": job.screen, "slot": job.slot} for job in self._jobs.unseen()]
        return exchange.answer({"html": html, "jobs": jobs})

    async def act(self, request: Request) -> Response:
        asked = await exchange.json_object(request, _FORM_LIMIT_BYTES)
        action = screens.action(request.path_params["name"], request.path_params["action"])
        form = Form(self._folder, asked.get("fields", []), asked.get("labels"))
        job = Job(form, *(str(asked.get(key, "")) for key in ("screen", "slot", "title")))
        self._jobs.start(job, action)
        return exchange.answer({"id": job.id})

    async def job(self, request: Request) -> Response:
        """Takes an answer or a stop, if there is one. Gives the entries that the page has not yet `seen`."""
        job, asked = self._jobs.find(request.path_params["id"]), await exchange.json_object(request, 2000)
        if asked.get("stop"):
            job.stop()
        elif "pressed" in asked:
            job.answer(asked.get("question"), asked["pressed"], asked.get("typed"))
        seen = asked["seen"] if isinstance(asked.get("seen"), int) else 0
        job.seen_to_end = done = job.done  # before the entries, of which it may yet add one
        question = job.asked
        return exchange.answer(
            {
                "entries": [self._render("job", entry=entry) for entry in job.entries[seen:]],
                "state": "" if done else self._render("job", asked=question, can_stop=job.can_stop),
                "taken": format_duration(time.monotonic() - job.began_s),
                "done": done,
                "go": job.next_screen,
            }
        )

    async def upload(self, request: Request) -> Response:
        size = request.headers.get("content-length", "")
        if size.isdecimal() and int(size) > UPLOAD_LIMIT_BYTES:
            raise HTTPException(413, f"The file is over the limit of {UPLOAD_LIMIT_BYTES:,} bytes.")
        arriving = self._folder.root / f".upload-{secrets.token_hex(8)}"
        try:
            with arriving.open("xb") as file:
                async for chunk in exchange.chunks(request, UPLOAD_LIMIT_BYTES):
                    file.write(chunk)
            path = await run_in_threadpool(self._folder.adopt, arriving, request.query_params.get("name", ""))
        finally:
            arriving.unlink(missing_ok=True)
        return exchange.answer({"name": path.name})

    async def close(self, _: Request) -> Response:
        if under_way := self._jobs.under_way():
            raise DewscaleError(f"{under_way[0].title} is still under way. Finish it or stop it first.")
        self._close()
        return exchange.answer({})


def application(folder: Folder, secret: str, jobs: Jobs, close: Callable[[], object]) -> Starlette:
    pages = _Pages(folder, secret, jobs, close)
    guarded = (
        ("GET", "/api/screen/{name}", pages.screen),
        ("POST", "/api/screen/{name}/{action}", pages.act),
        ("POST", "/api/job/{id}", pages.job),
        ("POST", "/api/upload", pages.upload),
        ("POST", "/api/close", pages.close),
    )
    routes = [
        Route("/", pages.shell),
        Route("/page/{name}", pages.page_file),
        Route("/calculator", pages.calculator),
        Route("/manual/{name:path}", pages.manual),
        Route("/file/{given}/{name}", pages.file),
        Route("/enter", pages.enter, methods=["POST"]),
        *(Route(path, pages.guarded(endpoint), methods=[method]) for method, path, endpoint in guarded),
    ]
    return Starlette(routes=routes, exception_handlers=exchange.FAILURES)
