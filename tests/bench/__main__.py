"""`make bench`: every figure of docs/performance.md from one run. `ARGS=startup` runs one part."""

import argparse

from playwright.sync_api import sync_playwright

from . import lookups, rounds, scaling, startup, templates
from .rig import Rig

parser = argparse.ArgumentParser()
parser.add_argument(
    "parts", nargs="*", default=["download", "startup", "lookups", "many", "rounds", "templates", "scaling"]
)
parser.add_argument("--rounds", type=int, default=7)
arguments = parser.parse_args()

with sync_playwright() as playwright:
    rig = Rig(playwright)
    parts = {
        "download": lambda: startup.measure_download(rig, arguments.rounds),
        "startup": lambda: startup.measure(rig, arguments.rounds),
        "lookups": lambda: lookups.measure_single(rig, arguments.rounds),
        "many": lambda: lookups.measure_many(rig),
        "rounds": rounds.measure,
        "templates": lambda: templates.measure(arguments.rounds),
        "scaling": lambda: scaling.measure(arguments.rounds),
    }
    print("| figure | measured | bar | from |\n| --- | --- | --- | --- |")
    for part in arguments.parts:
        for name, value, bar, detail in parts[part]():
            limit = "" if bar is None else f"{bar:g}{' MISSED' if value > bar else ''}"
            print(f"| {name} | {value:.3g} | {limit} | {detail} |", flush=True)
