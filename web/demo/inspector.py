"""The first view: one input, and a card for each protocol."""

from typing import Any

from pyscript import document, window

from fingerpost import Result
from fingerpost.doctor.inspection import applicable

from .cards import card, waiting_card
from .dom import Latest, element, fill, h, on, on_submit
from .session import Session, read_link


class Inspector:
    def __init__(self, session: Session) -> None:
        self._session, self._job = session, Latest("inspect-status")
        self._shown = ""
        on(window, "hashchange", lambda _: self._follow_link())
        on(element("via"), "change", lambda _: self._start() if self._shown else None)
        self._follow_link()
        on_submit("inspect-form", self._start)

    def _follow_link(self) -> None:
        text = read_link().get("q")
        if text and window.location.hash != self._shown and not element("inspect-form").hasAttribute("data-sent"):
            self._session.follow_link()
            element("name").value = text
            self._job.run(self._inspect)

    def _start(self) -> None:
        self._job.run(self._inspect)

    async def _inspect(self) -> None:
        element("inspect-form").removeAttribute("data-sent")
        text, sample = element("name").value, self._session.is_sample
        status, cards = fill(element("inspect-status")), fill(element("cards"))
        name, protocols = applicable(text)
        client = self._session.client
        # The link holds the domain of an address, not the address.
        self._shown = self._session.link_for(q=name if "@" in text else text.strip())
        document.querySelector("nav a").href = self._shown
        if self._shown != window.location.hash and not element("inspect").hidden:
            window.history.pushState(None, "", self._shown)
        if sample and not name.endswith((".example", ".bit")) and "." in name:
            switch = h("button", "Ask the live resolvers", type="button")
            on(switch, "click", lambda _: self._ask_live())
            fill(status, h("div.finding.warning", h("p.row", f"The sandbox knows nothing of the real {name}.", switch)))
        places = {protocol: waiting_card(protocol) for protocol in protocols}
        fill(cards, list(places.values()))

        def show(result: Result[Any]) -> None:
            if result.protocol in places:
                places[result.protocol].replaceWith(card(result, sample=sample))
            else:
                cards.append(card(result, sample=sample))

        await client.inspect(text, refresh=True, on_result=show)

    def _ask_live(self) -> None:
        self._session.choose("live")
        self._start()
