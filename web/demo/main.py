"""What PyScript runs. The modules that it imports are precompiled into the runtime's demo pack."""

import asyncio

from demo import builders, connect, console, inspector, namecoin, signin
from demo.dom import element
from demo.session import Session


async def start() -> None:
    session = await Session.open()
    for view in (
        inspector.Inspector,
        connect.Workbench,
        builders.Builders,
        namecoin.Editor,
        signin.SignIn,
        console.Console,
    ):
        view(session)
    element("loading").hidden = True


asyncio.ensure_future(start())  # noqa: RUF006 (Pyodide's loop keeps it)
