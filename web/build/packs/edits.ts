/** Changes to other people's Python, which keep a start from importing what it never uses. */

import { strFromU8, strToU8 } from "fflate";

type Files = Record<string, Uint8Array>;
type Edit = [old: string | RegExp, replacement: string];

/** If the module does use it while it loads, it is imported after all. */
const putOff = (name: string): Edit => [
  new RegExp(`^import ${name}\\b.*`, "m"),
  `${name.split(".")[0]} = __import__("later").Later("${name}")`,
];

export const STANDARD_LIBRARY: Record<string, Edit[]> = {
  "asyncio/events.py": [
    ...["signal", "socket", "subprocess"].map(putOff),
    [/socket\.AF_UNSPEC/g, "0"],
    [/socket\.AI_PASSIVE/g, "1"],
    [/subprocess\.PIPE/g, "-1"],
  ],
  "asyncio/futures.py": [putOff("concurrent.futures"), putOff("logging"), ["logging.DEBUG", "10"]],
  "asyncio/tasks.py": [putOff("concurrent.futures"), [/= concurrent\.futures\.(\w+_(COMPLETED|EXCEPTION))/g, '= "$1"']],
  "urllib/parse.py": [putOff("ipaddress")],
  "traceback.py": [putOff("codeop"), putOff("_colorize")],
  "pyodide/webloop.py": [
    // The policy for Unix adds only a kind of loop, which Pyodide's policy replaces.
    ["asyncio.DefaultEventLoopPolicy", "asyncio.events._BaseDefaultEventLoopPolicy"],
    [
      "_orig_run = asyncio.run\n",
      "def run(main, **options): return asyncio.runners.run(main, **options)\n_orig_run = run\n",
    ],
  ],
  // Each start would work out the signature of every method of a JsProxy, for its help text.
  "_pyodide/docstring.py": [[/^def get_cmeth_docstring\(.*/m, '$&\n    return ""']],
};

export const DEPENDENCIES: Record<string, Edit[]> = {
  // No package has metadata here, so dnspython would load all of that to find none.
  "dns/_features.py": [
    putOff("importlib.metadata"),
    ["version = importlib.metadata.version(package)", "raise ModuleNotFoundError(package)"],
  ],
  "dns/name.py": [putOff("encodings.idna")],
};

const ASYNCIO_AT_START = ["coroutines", "events", "exceptions", "futures", "locks", "queues", "tasks", "timeouts"];

export function edited(files: Files, edits: Record<string, Edit[]>): Files {
  const changed = Object.entries(edits).map(([path, list]) => {
    const apply = (text: string, [old, replacement]: Edit) => {
      const result = text.replace(old, replacement);
      if (result === text) throw new Error(`${path} no longer has ${old}. Adapt web/build/packs/edits.ts.`);
      return result;
    };
    return [path, strToU8(list.reduce(apply, strFromU8(files[path] ?? new Uint8Array())))];
  });
  return { ...files, ...Object.fromEntries(changed) };
}

/** Moves asyncio's `__init__` to `asyncio._whole`, which runs when a name is first missed. */
export function withLeanAsyncio(files: Files): Files {
  const original = strFromU8(files["asyncio/__init__.py"] as Uint8Array);
  const submodules = Object.keys(files).flatMap((path) => /^asyncio\/([a-z]\w*)\.py$/.exec(path)?.[1] ?? []);
  const starred = [...original.matchAll(/^from \.(\w+) import \*/gm)].map(([, name]) => name);
  const lean = [
    ...ASYNCIO_AT_START.map((name) => `from .${name} import *`),
    `__getattr__ = __import__("later").rest_of_asyncio("${submodules.join(" ")}")`,
  ];
  // In a package's own namespace, importing from a submodule also binds that submodule's name.
  const whole = `from . import ${[...starred, "unix_events"].join(", ")}\n${original.replaceAll("__name__", "__package__")}`;
  return { ...files, "asyncio/__init__.py": strToU8(lean.join("\n")), "asyncio/_whole.py": strToU8(whole) };
}
