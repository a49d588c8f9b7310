"""The record builders, updated as one types."""

from typing import Any

import fingerpost
from fingerpost.core.txt import BuiltRecord
from sandbox.samples import DAT_KEY, SPP_KEY

from .dom import element, fill, h, on, problem_box
from .session import Session
from .widgets import copyable, facts


class Builders:
    def __init__(self, _: Session) -> None:
        self._form = element("build-form")
        for name, sample in (("key", DAT_KEY), ("public_key", SPP_KEY)):
            self._field(name).value = self._field(name).value or sample
        on(self._form, "input", lambda _: self._show())
        self._show()

    def _field(self, name: str) -> Any:
        return self._form.elements.namedItem(name)

    def _build(self, kind: str) -> BuiltRecord:
        def values(*names: str) -> dict[str, Any]:
            return {name: self._field(name).value.strip() for name in ("domain", "ttl", *names)}

        if kind == "ddisa":
            return fingerpost.build_ddisa_record(
                **values("idp", "mode", "priority"), spaced=self._field("spaced").checked
            )
        if kind == "dat":
            return fingerpost.build_dat_record(**values("key"))
        scopes = [scope.strip() for scope in self._field("scopes").value.split(",")]
        return fingerpost.build_spp_record(
            **values("public_key"), scopes=scopes, policy=self._field("policy").value or None
        )

    def _show(self) -> None:
        kind = element("build-kind").value
        for group in self._form.querySelectorAll("[data-kind]"):
            group.hidden = group.getAttribute("data-kind") != kind
        try:
            built = self._build(kind)
        except fingerpost.FingerpostError as problem:
            fill(element("built"), problem_box(problem.message))
            return
        pieces = [
            h("p.muted", "If the panel wants strings of at most 255 bytes:"),
            [copyable(s) for s in built.strings],
        ]
        file = built.file and [
            h("h3", "Or serve this file" if kind == "dat" else "And serve this file"),
            h("p.muted", "At ", h("code", built.file.url), ", with ", h("code", "Access-Control-Allow-Origin: *")),
            copyable(built.file.body),
        ]
        fill(
            element("built"),
            h("h3", "In a control panel"),
            facts([("Type", built.type), ("Host", h("code", built.host)), ("TTL", str(built.ttl))]),
            copyable(built.value),
            len(built.strings) > 1 and pieces,
            h("h3", "In a zone file"),
            copyable(built.zone_line),
            file,
        )
