"""Whole commands, as multiples of `import cadquery`: python -m benchmarks.commands [EXAMPLE ...]"""

import json
import statistics
import subprocess
import sys
import urllib.request
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import geomgen
from benchmarks.timing import EXAMPLES, examples, heading, row, seconds

# `check` without the analysis. It starts and ends as cheaply as the command does.
WITHOUT_AS_DRAWN = """
import gc, os, sys, types
gc.set_threshold(100_000)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
sys.modules["vtk"] = types.ModuleType("vtk")
import geomgen.cli.commands
geomgen.check(sys.argv[1])
os._exit(0)
"""
ROUNDS = 3
ROWS = 1000
EDITS = 7
# An input of each kind that the live page's edits step through, and the size of a step.
EDITED = {
    "spreader": ("stitch_width", 0.1),
    "dwell-linkage": ("swing", 0.1),
    "feed": ("stitch_length", -0.1),
    "shuttle-drive": ("speed_rpm", 20),
    "knitting-cam": ("surface_speed", 0.02),
}


def run(*arguments: object) -> None:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)


def commands(names: list[str], scratch: Path) -> None:
    """A shared machine's speed drifts, so the unit is timed again in each round. Each figure is a median."""
    heading("example", "calc", "check", "as drawn adds", "build")
    for path in examples(names):
        rounds = [_round(path, scratch / path.stem) for _ in range(ROUNDS)]
        calc, check, added, build = map(statistics.median, zip(*rounds, strict=True))
        row([path.stem, f"{calc:.2f}", f"{check:.1f}", f"{added:.0%}", f"{build:.1f}"])


def _round(path: Path, folder: Path) -> tuple[float, float, float, float]:
    def timed(*arguments: object) -> float:
        return seconds(partial(run, *arguments))

    before = timed("-c", "import cadquery")
    calc = timed("-m", "geomgen", "calc", path)
    build = timed("-m", "geomgen", "build", path, "-o", folder)
    unit = (before + timed("-c", "import cadquery")) / 2
    check = timed("-m", "geomgen", "check", path)
    proof = timed("-c", WITHOUT_AS_DRAWN, path)
    return calc / unit, check / unit, check / proof - 1, build / unit


def live_page(unit: float) -> None:
    heading("kind", "new numbers on the live page")
    command = [sys.executable, "-m", "geomgen", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            for kind, (name, step) in EDITED.items():
                start = getattr(geomgen.new(kind).inputs, name)
                edits = (partial(_edit, address, kind, name, start + n * step) for n in range(EDITS))
                row([kind, f"{statistics.median(map(seconds, edits)) / unit:.3f}"])
        finally:
            server.terminate()


def _edit(address: str, kind: str, name: str, value: float) -> None:
    form = json.dumps(
        {"kind": kind, "name": kind, "min_gap": "0.05", "inputs": {name: f"{value:g}"}}
    ).encode()
    request = urllib.request.Request(f"{address}api/calculation", form, {"Content-Type": "application/json"})
    urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).read()


def batch(unit: float, scratch: Path) -> None:
    table = scratch / "rows.csv"
    table.write_text("stitch_width\n" + "".join(f"{3 + 9 * n / ROWS:.4f}\n" for n in range(ROWS)))
    job = ("batch", EXAMPLES / "spreader.toml", table, "-o", scratch / "rows", "--calc-only")
    taken = seconds(partial(run, "-m", "geomgen", *job))
    print(f"\nbatch --calc-only, {ROWS} spreader rows: {taken / unit:.1f}")


def main() -> None:
    unit = seconds(partial(run, "-c", "import cadquery"), 3)
    print(f"import cadquery: {unit:.2f} s\n")
    with TemporaryDirectory() as scratch:
        commands(sys.argv[1:], Path(scratch))
        print()
        live_page(unit)
        batch(unit, Path(scratch))


if __name__ == "__main__":
    main()
