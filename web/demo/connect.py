"""The Domain Connect workbench: preview, connect, verify."""

from typing import Any

from pyodide.ffi import JsException
from pyscript import window
from pyscript.ffi import to_js

from fingerpost import FingerpostError, Result
from fingerpost.domainconnect import Preview, ProviderLink, Verification, read_return_url
from sandbox.samples import KEY_HOST, SIGN_URL

from . import widgets
from .dom import Latest, Node, element, fill, h, link, on, on_submit
from .session import Session
from .template_form import TemplateForm

_RETURN_PAGE = "demo/return.html"
_STATES = {"present": "Present", "missing": "Not yet", "unverifiable": "Not visible in DNS"}


class Workbench:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._previewing, self._verifying = Latest("preview"), Latest("verification")
        self._form = TemplateForm(self._clear)
        on(element("template-sample"), "click", lambda _: self._use_sample())
        on(element("via"), "input", lambda _: self._clear())
        if session.is_sample and not element("template").value:
            self._form.use_sample()
        on_submit("connect-form", lambda: self._previewing.run(self._preview))

    def _use_sample(self) -> None:
        self._session.choose("sample")
        self._form.use_sample()

    def _clear(self) -> None:
        self._previewing.cancel()
        self._verifying.cancel()
        fill(element("preview"))
        fill(element("verification"))

    def _card(self, title: str, *children: object, badge: Node = None) -> Node:
        return h("div.card", widgets.heading(title, badge, sample=self._session.is_sample), children)

    async def _preview(self) -> None:
        self._verifying.cancel()
        fill(element("verification"))
        target = fill(element("preview"), h("p.card.waiting.muted", "Reading the zone…"))
        result = await self._session.client.preview_template(
            self._form.template, element("connect-name").value, **self._form.options
        )
        if result.value is None:
            fill(target, self._card("No preview", widgets.findings(result.findings)))
            return
        fill(
            target,
            self._card(f"Changes to {result.value.domain}", _diff(result.value), widgets.findings(result.findings)),
        )
        target.append(await self._next_step(result.value))

    async def _next_step(self, preview: Preview) -> Node:
        session, template, name = self._session, self._form.template, element("connect-name").value
        if session.is_sample and session.has_server:
            await _post("https://sites.example/onboard", element("template").value)
        support = await session.client.check_template_support(template, name)
        signing: dict[str, Any] = {"signer": _sign, "key": KEY_HOST} if template.sync_pub_key_domain else {}
        # Only a signed request may come back to a page outside the template's own domains.
        signing |= {"redirect_uri": window.URL.new(_RETURN_PAGE, window.location.href).href} if signing else {}
        notes = support.findings
        if session.is_sample and not session.has_server:
            reason = "The sample DNS provider needs the server of “make demo”."
            notes = ()
        elif support.status != "found":
            reason = "No DNS provider was found that can apply this template."
        elif template.sync_block or (signing and not session.is_sample):
            reason = "Only the service's own server can request this template, because that takes a secret."
        else:
            built = await session.client.build_apply_url(template, name, **signing, **self._form.options)
            if target := built.value:
                button = h("button.primary", "Connect", type="button")
                on(button, "click", lambda _: self._connect(target))
                text = "The DNS provider has this template. It will ask the domain's owner to confirm."
                return self._card("Connect", h("p", text), widgets.findings(notes), h("p", button))
            reason, notes = "The DNS provider cannot apply this template in one click.", built.findings

        provider = (await session.client.resolve_domain_connect(name)).value
        panel = provider and provider.settings["urlControlPanel"]
        button = h("button.primary", "Check the records", type="button")
        on(button, "click", lambda _: self._verifying.run(self._verify))
        return self._card(
            "Enter the records by hand",
            h("p", reason),
            widgets.findings(note for note in notes if note.severity != "info"),
            _manual_steps(preview),
            h("p.row", button, panel and link(panel, "Open the control panel")),
        )

    def _connect(self, target: ProviderLink) -> None:
        url = self._session.page_url(target.url)
        # Opened here and now, because browsers allow a pop-up only during the click.
        popup = window.demo.openPopup(
            url, to_js({"width": target.width, "height": target.height, "returnUrl": _RETURN_PAGE})
        )

        async def follow() -> None:
            fill(element("verification"), h("p.card.waiting.muted", "Waiting for the DNS provider's window…"))
            ended = await popup
            if ended.outcome == "blocked":
                opener = h("a", "Open the DNS provider's page", href=url, target="_blank", rel="noopener")
                element("preview").append(h("p.finding.warning", "The pop-up was blocked.", opener))
            back = read_return_url(ended.url, state=target.state) if ended.outcome == "returned" else None
            if back is None or back.outcome == "completed":
                await self._verify()
            else:
                cancelled = back.outcome == "cancelled"
                cause = (
                    "It was cancelled at the DNS provider."
                    if cancelled
                    else f"The answer was {back.error or back.outcome}."
                )
                fill(element("verification"), self._card("Not connected", h("p", cause)))

        self._verifying.run(follow)

    async def _verify(self) -> None:
        def show(result: Result[Verification], waiting: bool = True) -> None:
            done = bool(result.value and result.value.verified)
            state = widgets.badge(
                *(("Verified", "found") if done else ("Checking…" if waiting else "Not verified", "missing"))
            )
            rows = [
                (c.state, (widgets.badge(_STATES[c.state], c.state), c.type, h("code", c.host), h("code", c.value)))
                for c in (result.value.checks if result.value else ())
            ]
            note = not done and h(
                "p.muted", "Resolvers can take minutes to see a change. If none was made, none will come."
            )
            checks = rows and widgets.table(("State", "Type", "Host", "Value"), rows)
            fill(
                element("verification"),
                self._card("Verification", checks, note, widgets.findings(result.findings), badge=state),
            )

        last = await self._session.client.wait_for_template(
            self._form.template, element("connect-name").value, on_progress=show, **self._form.options
        )
        show(last, waiting=False)


async def _post(url: str, body: str) -> str:
    try:
        response = await window.demo.sampleFetch(url, to_js({"method": "POST", "body": body}))
    except JsException:
        raise FingerpostError("sandbox_gone", "The sandbox does not answer. Is “make demo” still running?") from None
    return str(await response.text())


async def _sign(query: str) -> str:
    """The key stays on the sample service's server."""
    return await _post(SIGN_URL, query)


def _diff(preview: Preview) -> Node:
    kinds = (("remove", "− Remove", preview.remove), ("add", "+ Add", preview.add), ("keep", "Keep", preview.keep))
    rows = [
        (kind, (word, c.type, h("code", c.host), [h("code", c.value), h("div.muted", c.reason)]))
        for kind, word, changes in kinds
        for c in changes
    ]
    return widgets.table(("Change", "Type", "Host", "Value"), rows)


def _manual_steps(preview: Preview) -> Node:
    rows = [("step", ("Delete", c.type, h("code", c.host), "", h("code", c.value))) for c in preview.remove]
    rows += [
        ("step", ("Create", c.type, h("code", c.host), str(c.ttl or ""), widgets.copyable(c.value)))
        for c in preview.add
    ]
    return widgets.table(("Step", "Type", "Host", "TTL", "Value"), rows) if rows else h("p", "Nothing needs to change.")
