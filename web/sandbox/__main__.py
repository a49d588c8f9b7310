"""`make demo`: serves dist/site with the sample world behind it."""

import argparse
from contextlib import suppress
from pathlib import Path

from .samples import sample_world
from .server import Server
from .services import Services
from .static import files, with_relay


def main() -> None:
    parser = argparse.ArgumentParser(prog="sandbox", description=__doc__)
    parser.add_argument("--port", type=int, default=8000)
    port = parser.parse_args().port
    world = sample_world()
    Services(world)
    try:
        server = Server(with_relay(files(Path(__file__).parents[2] / "dist/site"), world.handle), port)
    except OSError as problem:
        parser.exit(1, f"Port {port} cannot be used ({problem.strerror}). Try: make demo PORT={port + 1}\n")
    print(f"The demo is at http://127.0.0.1:{server.server_port}/ (Ctrl-C stops it)", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


main()
