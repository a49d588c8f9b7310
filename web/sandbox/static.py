"""A static host for built files, which also lets a page reach the sandbox through its own origin."""

from mimetypes import guess_type
from pathlib import Path
from urllib.parse import unquote

from .messages import CORS, Handler, Incoming, Reply

_TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm", ".py": "text/plain"}
_RELAY = "/sandbox/"


def files(folder: Path, prefix: str = "/") -> Handler:
    """Serve a folder, with the Brotli or gzip copies that the build wrote."""

    def serve(request: Incoming) -> Reply:
        path = (folder / unquote(request.path.removeprefix(prefix))).resolve()
        path = path / "index.html" if path.is_dir() else path
        if not request.path.startswith(prefix) or not path.is_relative_to(folder.resolve()) or not path.is_file():
            return Reply(404)
        headers = CORS | {"Content-Type": _TYPES.get(path.suffix) or guess_type(path)[0] or "application/octet-stream"}
        headers["Cache-Control"] = "max-age=31536000, immutable" if path.parent.name == "runtime" else "no-cache"
        for encoding, suffix in (("br", ".br"), ("gzip", ".gz")):
            copy = path.with_name(path.name + suffix)
            if encoding in request.headers.get("accept-encoding", "") and copy.is_file():
                return Reply(200, copy.read_bytes(), headers | {"Content-Encoding": encoding})
        return Reply(200, path.read_bytes(), headers)

    return serve


def with_relay(site: Handler, world: Handler) -> Handler:
    """Answer `/sandbox/<host>/<path>` as `https://<host>/<path>`, in this process.

    An ordinary browser neither maps the sample hosts to loopback nor trusts their certificates.
    """

    def serve(request: Incoming) -> Reply:
        if request.path.startswith(_RELAY):
            url = "https://" + request.url.partition(_RELAY)[2]
            return world(Incoming(request.method, url, request.headers, request.body))
        # This is how the page learns that there is a sandbox behind it.
        return Reply(200, b'{"server": true}') if request.path == "/sandbox.json" else site(request)

    return serve
