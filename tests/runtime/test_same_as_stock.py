"""The cut runtime gives the stock one's answers, and is only built for the Pyodide that it was measured in."""

import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support.browsers import DIST, ROOT

WEB = ROOT / "web"


def varied(*engine):
    command = ["node", Path(__file__).with_name("run_varied.mjs"), *engine]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout.splitlines()


def test_varied_python_gives_the_same_output(built):
    with ThreadPoolExecutor() as pool:
        stock, ours = pool.submit(varied), pool.submit(varied, *(DIST / "web/runtime").glob("engine-*.js"))
    assert ours.result() == stock.result()
    assert "tables in use so far: []" in ours.result() and ours.result()[-1].startswith("cjk_tables: ('johab'")


@pytest.mark.parametrize(("other", "advice"), [("module", "Upgrade Pyodide"), ("profile", "make profile")])
def test_another_pyodide_fails_the_build_with_instructions(other, advice, built, tmp_path):
    web = tmp_path / "web"
    shutil.copytree(WEB / "build", web / "build")
    shutil.copy(WEB / "package-lock.json", web)
    shutil.copy(ROOT / "package.json", tmp_path)
    (web / "node_modules").mkdir()
    for package in set((WEB / "node_modules").iterdir()) - {WEB / "node_modules/pyodide"}:
        (web / "node_modules" / package.name).symlink_to(package)
    shutil.copytree(WEB / "node_modules/pyodide", web / "node_modules/pyodide")
    if other == "module":
        path = web / "node_modules/pyodide/pyodide.asm.wasm"
        path.write_bytes(path.read_bytes().replace(b"Python Software Foundation", b"Python Software FOUNDATION"))
    else:
        (web / "build/interpreter/profile.json").write_text(json.dumps({"module": "0" * 64, "functions": []}))
    shutil.copy(WEB / "node_modules/.build.mjs", web / "build.mjs")
    done = subprocess.run(["node", "build.mjs"], cwd=web, capture_output=True, text=True)
    assert done.returncode == 1 and advice in done.stderr
