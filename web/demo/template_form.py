"""The workbench's input: a template, and a form made from its variables and groups."""

import json
from collections.abc import Callable
from typing import Any

from fingerpost import FingerpostError
from fingerpost.core.text import decode
from fingerpost.domainconnect import Template, lint_template, parse_template
from fingerpost.domainconnect.template.reading import variables_of
from sandbox.samples import PARAMS, TEMPLATE

from . import widgets
from .dom import Latest, element, fill, h, on


class TemplateForm:
    def __init__(self) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._loading = Latest("lint")
        self._values: dict[str, str] = {}
        self._left_out: set[str] = set()
        on(element("template"), "input", lambda _: self._read())
        on(element("lint-profile"), "change", lambda _: self._lint())
        on(element("template"), "dragover", lambda event: event.preventDefault())
        on(element("template"), "drop", self._dropped)
        on(element("template-file"), "change", lambda event: self._load(event.target.files))
        on(element("variables"), "input", self._edited)
        self._read()

    @property
    def template(self) -> Template:
        return parse_template(element("template").value)

    @property
    def options(self) -> dict[str, Any]:
        template = self.template
        groups = [group for group in template.groups if group not in self._left_out]
        if template.groups and not groups:
            raise FingerpostError("invalid_input", "Choose at least one group.")
        params = {name: value for name, value in self._values.items() if value}
        return {"params": params, "groups": groups if len(groups) < len(template.groups) else None}

    def use_sample(self) -> None:
        element("template").value = json.dumps(TEMPLATE, indent=2)
        self._values, self._left_out = dict(PARAMS), set()
        self._read()

    def _dropped(self, event: Any) -> None:
        if event.dataTransfer.files.length:
            event.preventDefault()
            self._load(event.dataTransfer.files)

    def _load(self, files: Any) -> None:
        file = files.item(0)

        async def load() -> None:
            element("template").value = decode((await file.arrayBuffer()).to_bytes(), file.name)
            self._read()

        if file:
            self._loading.run(load)

    def _edited(self, event: Any) -> None:
        field = event.target
        if field.type == "checkbox":
            (self._left_out.discard if field.checked else self._left_out.add)(field.value)
            self._show_needed()
        elif field.hasAttribute("data-variable"):
            self._values[field.getAttribute("data-variable")] = field.value
        self.on_change()

    def _lint(self) -> None:
        text = element("template").value
        findings = lint_template(text, provider=element("lint-profile").value or None)
        fill(element("lint"), text.strip() and (widgets.findings(findings) or h("p.muted", "The template is valid.")))

    def _read(self) -> None:
        self._lint()
        self.on_change()
        try:
            template = self.template
        except FingerpostError:
            fill(element("variables"))
            return
        boxes = [h("label.check", self._checkbox(group), group) for group in template.groups]
        fields = [
            h("label", name, h("input", data_variable=name, value=self._values.get(name, ""), spellcheck="false"))
            for name in template.variables
        ]
        hint = template.variable_description and h("p.muted", template.variable_description)
        fill(element("variables"), boxes and h("fieldset", h("legend", "Groups"), boxes), fields, hint)
        self._show_needed()

    def _checkbox(self, group: str) -> Any:
        box = h("input", type="checkbox", value=group)
        box.checked = group not in self._left_out
        return box

    def _show_needed(self) -> None:
        needed = variables_of([record for record in self.template.records if record.group_id not in self._left_out])
        for field in element("variables").querySelectorAll("[data-variable]"):
            field.parentElement.hidden = field.getAttribute("data-variable") not in needed
