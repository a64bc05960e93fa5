"""What the monitor's routes share with those of `dewscale open`: the secret, limits, and failures as JSON."""

import hmac
import json
from collections.abc import AsyncIterator
from importlib import resources
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response

from dewscale import DewscaleError
from dewscale._board.actions import Json
from dewscale._board.line import LineDown

PAGE_FILES = {path.name: path for path in (Path(__file__).parent / "page").iterdir()}
PAGE_FILES["plotly.min.js"] = Path(str(resources.files("plotly") / "package_data" / "plotly.min.js"))
# Python would ask the system, and Windows may say that a script is plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def page_file(path: Path | None) -> Response:
    if path is None:
        raise HTTPException(404)
    return FileResponse(path, media_type=_TYPES.get(path.suffix))


def require_secret(request: Request, secret: str, remedy: str) -> None:
    if not hmac.compare_digest(
        request.headers.get("authorization", "").encode(), f"Bearer {secret}".encode()
    ):
        raise HTTPException(401, f"This needs the secret key. {remedy}")


async def chunks(request: Request, limit_bytes: int) -> AsyncIterator[bytes]:
    size = 0
    async for chunk in request.stream():
        if (size := size + len(chunk)) > limit_bytes:
            raise HTTPException(413, f"The request is over the limit of {limit_bytes:,} bytes.")
        yield chunk


async def json_object(request: Request, limit_bytes: int) -> Json:
    body = b"".join([chunk async for chunk in chunks(request, limit_bytes)])
    try:
        asked = json.loads(body)
    except (ValueError, RecursionError):
        asked = None
    if not isinstance(asked, dict):
        raise DewscaleError("The request must be a JSON object.")
    return asked


def answer(content: object, code: int = 200) -> Response:
    """Unlike Starlette's own, it can carry text that is not valid Unicode, as a file's name may be."""
    return Response(json.dumps(content), code, media_type="application/json")


def _failure(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return answer({"error": error.detail}, error.status_code)
    return answer({"error": str(error)}, 503 if isinstance(error, LineDown | OSError) else 400)


FAILURES = dict.fromkeys((DewscaleError, HTTPException, OSError, ClientDisconnect), _failure)
