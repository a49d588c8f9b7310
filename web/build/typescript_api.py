"""Writes the TypeScript types and the method table from Python's own signatures, so that they cannot drift."""

import inspect
import json
import re
import sys
import types
from collections import abc
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

import fingerpost
from fingerpost.bridge.surface import FUNCTIONS, js_name
from fingerpost.core import limits
from fingerpost.core.result import Data, Result, camel_case
from fingerpost.domainconnect.template.reading import TemplateInput
from fingerpost.net.doh import DEFAULT_PROVIDERS
from fingerpost.platform.native_addresses import PRIVATE_NETWORKS

HEADER = "// Made by web/build/typescript_api.py from the Python package.\n"
PLAIN: dict[object, str] = {str: "string", int: "number", float: "number", bool: "boolean", type(None): "null"}
PLAIN |= {Any: "unknown", object: "unknown", bytes: "Uint8Array | ArrayBuffer"}
RENAMED = {"Record": "DnsRecord"}  # TypeScript has a Record of its own
BY_HAND = ("close", "clear_cache")

# Where TypeScript says more than Python's hint. See src/shapes.ts, and `codes` below.
FIELDS = {"Evidence.protocol": "Protocol", "Finding.code": "FindingCode", "Identity.claims": "Claims"}
ARGUMENTS = {
    "pending": "PendingInput",
    "settings": "SettingsInput | null",
    "templates": "TemplateInput | ReadonlyArray<TemplateInput>",
}
JUDGES = ("lint_template", "parse_template")  # these are for templates that may be wrong
PROTOCOLS = ("dns", "dns-host", "ddisa", "dat", "spp", "spp-registry", "domain-connect", "namecoin")
DOCS = Path(__file__).parents[2] / "docs"


def comment(thing: object, indent: str = "") -> str:
    text = inspect.cleandoc(thing.__doc__ or "").replace("*/", "*\\/")
    if not text or text.startswith(f"{getattr(thing, '__name__', '')}("):
        return ""
    text = re.sub(r"`([a-z]+(?:_[a-z]+)+)`", lambda name: f"`{camel_case(name[1])}`", text)
    return f"{indent}/**\n" + "".join(f"{indent} * {line}\n" for line in text.split("\n")) + f"{indent} */\n"


class Writer:
    def __init__(self) -> None:
        self.interfaces: dict[str, str] = {}

    def type(self, hint: Any, incoming: bool = False) -> str:
        origin, args = get_origin(hint), get_args(hint)
        if hint == TemplateInput:
            return "TemplateInput"
        if origin is Result:
            return "AnyResult" if args[0] is Any else f"Result<{self.type(args[0])}>"
        if origin in (Union, types.UnionType):
            return " | ".join(dict.fromkeys(self.type(arg, incoming) for arg in args))
        if origin is Literal:
            return " | ".join(map(json.dumps, args))
        if origin in (tuple, list, abc.Sequence, abc.Iterable):
            return f"{'ReadonlyArray' if incoming else 'Array'}<{self.type(args[0], incoming)}>"
        if origin in (dict, abc.Mapping):
            return "object" if incoming and args[1] is Any else f"Record<string, {self.type(args[1], incoming)}>"
        if origin is abc.Awaitable:
            return f"Promise<{self.type(args[0])}>"
        if origin is abc.Callable:
            return f"((value: {self.type(args[0][0])}) => {self.type(args[1])})"
        return PLAIN.get(hint) or self.interface(hint)

    def interface(self, kind: Any, name: str = "", without: tuple[str, ...] = ()) -> str:
        name = name or RENAMED.get(kind.__name__, kind.__name__)
        if name not in self.interfaces:
            assert is_typeddict(kind) or issubclass(kind, Data), kind
            self.interfaces[name] = ""
            optional = getattr(kind, "__optional_keys__", ())
            fields = [
                f"  {key if is_typeddict(kind) else camel_case(key)}{'?' * (key in optional)}: "
                f"{FIELDS.get(f'{name}.{key}') or self.type(hint)};\n"
                for key, hint in get_type_hints(kind).items()
                if key not in without
            ]
            self.interfaces[name] = f"{comment(kind)}export interface {name} {{\n{''.join(fields)}}}\n"
        return name

    def method(self, name: str, function: Any) -> tuple[int, str]:
        hints = get_type_hints(function)
        parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
        named = [p for p in parameters if p.kind is p.KEYWORD_ONLY]
        kinds = {p.name: ARGUMENTS.get(p.name) or self.type(hints[p.name], True) for p in parameters}
        if name in JUDGES:
            kinds["template"] = "TemplateInput | object"
        listed = [f"{camel_case(p.name)}: {kinds[p.name]}" for p in parameters if p not in named]
        fields = [f"{js_name(p.name)}{'?' * (p.default is not p.empty)}: {kinds[p.name]}" for p in named]
        options = f"CallOptions & {{ {'; '.join(fields)} }}" if fields else "CallOptions"
        last = f"options{'?' * all(p.default is not p.empty for p in named)}: {options}"
        signature = f"  {camel_case(name)}({', '.join([*listed, last])}): Promise<{self.type(hints['return'])}>;\n"
        return len(listed), comment(function, "  ") + signature


def codes() -> str:
    """Unions from the manual's tables, which a test holds to the source. Each is open, since releases add to it."""

    def tabled(text: str) -> list[str]:
        return [code for cell in re.findall(r"(?m)^\| (`.*?`) \|", text) for code in re.findall(r"`(\w+)`", cell)]

    api, findings = ((DOCS / name).read_text(encoding="utf-8") for name in ("api.md", "findings.md"))
    errors = api.partition("## Errors")[2].partition("\n## ")[0]
    unions = {"ErrorCode": tabled(errors), "FindingCode": tabled(findings), "Protocol": list(PROTOCOLS)}
    return "".join(
        f"export type Known{name} = {' | '.join(map(json.dumps, dict.fromkeys(words)))};\n"
        f"export type {name} = Known{name} | (string & {{}});\n"
        for name, words in unions.items()
    )


def main(folder: Path) -> None:
    functions = {n: f for n, f in inspect.getmembers(fingerpost.Client, callable) if n[0] != "_" and n not in BY_HAND}
    functions |= {name: getattr(import_module(package), name) for name, package in FUNCTIONS.items()}
    writer = Writer()
    writer.interface(Result, "Evidence", without=("status", "value"))
    methods = {name: writer.method(name, function) for name, function in functions.items()}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "codes.ts").write_text(HEADER + codes(), encoding="utf-8")
    (folder / "types.ts").write_text(
        HEADER
        + 'import type { CallOptions } from "../options.js";\n'
        + 'import type { AnyResult, Result } from "../result.js";\n'
        + 'import type { Claims, PendingInput, SettingsInput, TemplateInput } from "../shapes.js";\n'
        + 'import type { FindingCode, Protocol } from "./codes.js";\n\n'
        + "\n".join(writer.interfaces.values())
        + f"\nexport interface Calls {{\n{''.join(text for _, text in methods.values())}}}\n",
        encoding="utf-8",
    )
    constants = {
        "ARITY": {camel_case(name): arity for name, (arity, _) in methods.items()},
        "DEFAULT_PROVIDERS": DEFAULT_PROVIDERS,
        "CACHE_ENTRIES": limits.CACHE_ENTRIES,
        "PRIVATE_NETWORKS": [(str(network.network_address), network.prefixlen) for network in PRIVATE_NETWORKS],
    }
    lines = [f"export const {name} = {json.dumps(value)};\n" for name, value in constants.items()]
    (folder / "constants.ts").write_text(HEADER + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
