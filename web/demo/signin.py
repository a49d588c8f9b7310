"""DDISA sign-in. The page is left and loaded again, with the pending sign-in in sessionStorage."""

import json
from typing import Any

from pyscript import window

from fingerpost import FingerpostError, Result

from . import widgets
from .dom import Latest, element, fill, h, link, on_submit
from .session import Session

_KEY = "fingerpost-demo-sign-in"


class SignIn:
    def __init__(self, session: Session) -> None:
        self._session, self._job = session, Latest("identity")
        self._here = f"{window.location.origin}{window.location.pathname}"
        on_submit("signin-form", lambda: self._job.run(self._start))
        if "state=" in window.location.search:
            self._job.run(self._finish)

    async def _start(self) -> None:
        session = self._session
        if session.is_sample and not session.has_server:
            raise FingerpostError("no_sandbox", "The sample identity providers need the server of “make demo”.")
        fill(element("identity"), h("p.card.waiting.muted", "Looking for the identity provider…"))
        result = await session.client.start_sign_in(
            element("address").value, client_id=window.location.host, redirect_uri=self._here
        )
        if result.value is None:
            self._show("No sign-in", result)
            return
        kept = {"via": session.via, "custom": element("custom").value, "pending": result.value.pending}
        window.sessionStorage.setItem(_KEY, json.dumps(kept))
        window.location.assign(session.page_url(result.value.url))

    async def _finish(self) -> None:
        returned, stored = window.location.href, window.sessionStorage.getItem(_KEY)
        window.sessionStorage.removeItem(_KEY)
        window.history.replaceState(None, "", self._here)
        window.location.replace("#view=signin")
        if not stored:
            raise FingerpostError("no_sign_in", "No sign-in was started in this tab.")
        kept = json.loads(stored)
        element("custom").value = kept["custom"]
        self._session.choose(kept["via"])
        result = await self._session.client.finish_sign_in(returned, kept["pending"])
        if identity := result.value:
            checked = "Signature, issuer, audience, nonce, lifetime and the subject's domain"
            details = widgets.facts([("Identity provider", link(identity.idp)), ("Checked", checked)])
            self._show(
                f"Signed in as {identity.subject}", result, details, widgets.json_fold("Claims", identity.claims)
            )
        else:
            self._show("Not signed in", result)

    def _show(self, title: str, result: Result[Any], *details: object) -> None:
        heading = widgets.heading(title, sample=self._session.is_sample)
        notes = widgets.findings(result.findings)
        fill(element("identity"), h("div.card", heading, details, notes, widgets.waterfall(result.trace)))
