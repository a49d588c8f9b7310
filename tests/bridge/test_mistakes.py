"""Whatever a JavaScript caller gets wrong, the error is in words that they know."""

import inspect
import re

import pytest

from fingerpost import Client, FingerpostError
from fingerpost.bridge import surface
from fingerpost.core.result import camel_case
from sandbox.samples import PARAMS, TEMPLATE
from tests.support.helpers import KEY_A, refused

PYTHONS_WORDS = re.compile(r"\b(None(Type)?|True|False|dict|str|int|float|bool|tuple)\b|not list\b|\['|\{'")
WRONG = [None, True, 1.5, 7, "?", [None], {"a": None}]
RIGHT = {
    "template": TEMPLATE,
    "templates": TEMPLATE,
    "params": PARAMS,
    "zone": [],
    "type": "A",
    "key": KEY_A,
    "scopes": ["/"],
    "wait": 1,
    **dict.fromkeys(("url", "return_url", "api_url", "redirect_uri", "idp"), "https://app.example/back"),
}
METHODS = [*surface.FUNCTIONS, *(n for n, _ in inspect.getmembers(Client, inspect.isfunction) if n[0] != "_")]


@pytest.mark.runtimes("node")
@pytest.mark.parametrize("method", [name for name in METHODS if name not in ("close", "clear_cache")])
def test_each_argument_of_each_call(method, api):
    parameters = inspect.signature(surface.find(Client(fetch=print), camel_case(method))).parameters
    right = {
        n: RIGHT.get(n, "example.com") for n, p in parameters.items() if p.default is p.empty or n in ("params", "wait")
    }
    said = set()
    for name in parameters.keys() - {"wait"}:
        for wrong in WRONG:
            given = right | {name: wrong}
            named = {n: given.pop(n) for n in list(given) if parameters[n].kind is inspect.Parameter.KEYWORD_ONLY}
            try:
                outcome = getattr(api, camel_case(method))(
                    *given.values(), **{surface.js_name(n): v for n, v in named.items()}
                )
                said |= {finding["message"] for finding in outcome} if method == "lint_template" else set()
            except FingerpostError as problem:
                assert problem.code not in (None, "internal_error"), (name, wrong, problem.message)
                said.add(problem.message)
    assert said
    assert [message for message in said if PYTHONS_WORDS.search(message)] == []


@pytest.mark.parametrize(("value", "words"), [(None, "null"), (3, "a number"), (True, "a boolean"), ([], "an array")])
def test_the_error_says_what_was_given(value, words, api):
    with refused("invalid_template", f"must be an object, not {words}."):
        api.parseTemplate(value)
