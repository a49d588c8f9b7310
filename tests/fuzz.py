"""`make fuzz`: atheris on each parser in turn. Findings land in .cache/fuzz; make each one a test."""

import argparse
import subprocess
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fingerpost"]):
    from tests.support.parsers import PARSERS, feed, seed

parser = argparse.ArgumentParser()
parser.add_argument("names", nargs="*", default=list(PARSERS))
parser.add_argument("--seconds", type=int, default=20)
arguments = parser.parse_args()

if len(arguments.names) > 1:
    # libFuzzer ends the process, so each parser gets its own.
    command = [sys.executable, "-m", "tests.fuzz", f"--seconds={arguments.seconds}"]
    failed = [name for name in arguments.names if subprocess.run([*command, name]).returncode]
    sys.exit(f"Findings in: {', '.join(failed)}" if failed else 0)

(name,) = arguments.names
corpus = Path(".cache/fuzz", name)
corpus.mkdir(parents=True, exist_ok=True)
(corpus / "seed").write_bytes(seed(name))
flags = [
    f"-max_total_time={arguments.seconds}",
    "-timeout=5",
    "-verbosity=0",
    "-print_final_stats=1",
    f"-artifact_prefix={corpus}-",
]
atheris.Setup([sys.argv[0], str(corpus), *flags], lambda data: feed(name, data))
atheris.Fuzz()
