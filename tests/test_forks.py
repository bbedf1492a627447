"""Work that is shared among forks is done whole, whatever becomes of them."""

import math
import os
import re
import signal
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import cadquery as cq
import pytest

import geomgen
from geomgen import forks
from geomgen.as_drawn.parts import DrawnPart
from geomgen.dimensioning.ahead import dimensioning_meanwhile
from geomgen.dimensioning.parts import DIMENSIONED, dimensioned
from geomgen.forks import Forks, answers_meanwhile
from geomgen.solids.assembly import Part
from tests.examples import example_build

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks.")

HERE = os.getpid()


@pytest.fixture
def alone(monkeypatch):
    """Other tests may have left idle threads, which would rule out a fork."""
    monkeypatch.setattr(threading, "enumerate", lambda: [threading.current_thread()])


def sign(path):
    with path.open("a") as file:
        file.write(f"{os.getpid()} ")


def signers(path):
    return [int(pid) for pid in path.read_text().split()] if path.exists() else []


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_gone(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except (FileNotFoundError, ProcessLookupError):
        return True


def run(tasks, once=lambda: True, progress=lambda *_: None):
    with Forks(3) as work:
        work.start(tasks)
        until(once)
        work.finish(progress)


def test_each_task_is_done_once_and_counted(alone, tmp_path):
    files, steps = [tmp_path / str(number) for number in range(200)], []
    run([partial(sign, file) for file in files], files[0].exists, lambda *step: steps.append(step))
    assert [len(signers(file)) for file in files] == [1] * 200
    assert signers(files[0]) != [HERE]
    assert steps == sorted(steps) and steps[-1] == (200, 200)


def test_a_fork_can_use_the_kernel_after_its_threads_have_run(alone, tmp_path):
    def drill():
        holes = cq.Workplane(origin=(0, 0, -5)).rarray(4, 4, 4, 4).circle(1).extrude(10)
        return cq.Workplane().box(20, 20, 2).cut(holes)

    drill()
    run([lambda: (drill(), sign(tmp_path / "done"))], lambda: signers(tmp_path / "done"))
    assert signers(tmp_path / "done") != [HERE]
    assert len(drill().faces().vals()) == 6 + 16


@pytest.mark.parametrize(
    "mishap", [lambda: 1 / 0, lambda: os.kill(os.getpid(), signal.SIGKILL), sys.exit, signal.pause]
)
def test_what_a_fork_leaves_undone_is_done_here(alone, mishap, tmp_path, monkeypatch):
    monkeypatch.setattr(forks, "PATIENCE", 0.2)

    def task():
        sign(tmp_path / "begun")
        if os.getpid() != HERE:
            mishap()

    run([task], lambda: signers(tmp_path / "begun"))
    fork, second = signers(tmp_path / "begun")
    assert second == HERE and is_gone(fork)


def test_an_error_is_raised_here_as_it_is(alone, tmp_path):
    def task():
        sign(tmp_path / "begun")
        raise geomgen.DesignError("Too thin.", "thickness")

    with pytest.raises(geomgen.DesignError, match="Too thin") as raised:
        run([task], (tmp_path / "begun").exists)
    assert raised.value.input == "thickness"


def test_an_interruption_ends_the_forks(alone, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    file = tmp_path / "begun"
    with pytest.raises(KeyboardInterrupt):
        run([lambda: (sign(file), signal.pause())] * 2, lambda: len(signers(file)) == 2, interrupt)
    assert all(map(is_gone, signers(file)))


def test_nothing_is_forked_beside_another_thread(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("It forked."))
    thread = threading.Thread(target=(release := threading.Event()).wait)
    thread.start()
    try:
        run([partial(sign, tmp_path / "done")] * 2)
    finally:
        release.set()
        thread.join()
    assert signers(tmp_path / "done") == [HERE] * 2


@pytest.mark.parametrize("platform", ["win32", "darwin", "linux"])
def test_tasks_run_here_where_there_is_no_fork_to_be_had(alone, platform, tmp_path, monkeypatch):
    def refuse():
        assert platform == "linux"
        raise BlockingIOError("Resource temporarily unavailable")

    monkeypatch.setattr(os, "fork", refuse)
    monkeypatch.setattr(sys, "platform", platform)
    run([partial(sign, tmp_path / "done")] * 2)
    assert signers(tmp_path / "done") == [HERE] * 2


UNGUARDED = """
import atexit, os, signal, sys, time
from geomgen.as_drawn.parts import DrawnPart
from geomgen.dimensioning.ahead import dimensioning_meanwhile
from geomgen.dimensioning.parts import DIMENSIONED, dimensioned
from geomgen.forks import Forks, answers_meanwhile
from geomgen.solids.assembly import Part
from tests.examples import example_build

print("begun")
atexit.register(print, "ended")
with Forks(2) as forks:
    forks.start([lambda: None])
    forks.finish(lambda *_: time.sleep(0.1))
with Forks(2) as forks:
    forks.start([lambda: (os.write(2, b"%d\\n" % os.getpid()), signal.pause())])
    sys.stdout.flush()
    time.sleep(60)
"""


def test_a_script_with_no_main_guard_runs_once_and_its_forks_die_with_it():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", UNGUARDED], text=True, **pipes) as script:
        fork = int(script.stderr.readline())
        assert script.stdout.readline() == "begun\n"
        script.kill()
        until(partial(is_gone, fork))
        assert script.stdout.read() == ""


def content(path):
    """A file without the dates and serial numbers that differ between any two builds."""
    data = path.read_bytes()
    if path.suffix == ".step":  # the kernel lists the colours last, and in any order
        shapes, _, colours = re.sub(rb"\s", b"", data).partition(b"MECHANICAL_DESIGN_GEOMETRIC")
        data = shapes + b"".join(sorted(re.findall(rb"COLOUR_RGB[^;]*", colours)))
    dates = rb"\d{4}-\d\d-\d\dT[\d:.+]+|\$TDU?(CREATE|UPDATE)\s+40\s+[\d.]+"
    return re.sub(dates + rb"|\{[0-9A-F-]{36}\}|OCCURRENCE\('\d+'", b"", data)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and not path.name.startswith("."))
    return {str(path.relative_to(folder)): content(path) for path in files}


@pytest.mark.xdist_group("spreader")
def test_a_build_writes_the_same_files_in_one_process_and_in_three(alone, tmp_path):
    folder, outcome = example_build("spreader")
    design = outcome.calculation.design
    geomgen.build(design, tmp_path, jobs=3)
    one, three = contents(folder), contents(tmp_path)
    assert one.keys() == three.keys()
    assert [name for name in one if one[name] != three[name]] == []
    with pytest.raises(geomgen.GeomgenError, match="jobs must be a whole number"):
        geomgen.build(design, tmp_path / "0", jobs=0)


@pytest.fixture
def spare_core(alone, monkeypatch):
    monkeypatch.setattr(forks, "_cores", lambda: 2)


def test_only_the_answers_that_a_fork_has_finished_are_taken(spare_core, tmp_path):
    def endless():
        sign(tmp_path / "begun")
        time.sleep(600)

    with answers_meanwhile([lambda: b"first", lambda: b"second", endless, lambda: b"never"]) as answers:
        until(lambda: signers(tmp_path / "begun"))
    assert answers == {0: b"first", 1: b"second"}
    assert is_gone(signers(tmp_path / "begun")[0])


def test_no_question_is_asked_where_there_can_be_no_fork(monkeypatch):
    monkeypatch.setattr(forks, "_can_fork", lambda: False)
    with answers_meanwhile([lambda: b"first"]) as answers:
        pass
    assert answers == {}


def test_a_part_that_a_fork_has_dimensioned_is_as_if_done_here(spare_core, monkeypatch, tmp_path):
    plate = cq.Workplane().box(40, 25, 4).faces(">Z").workplane().center(7, 0).hole(6).val()
    ahead, here = Part("plate", plate), Part("plate", plate)
    rename = Path.rename
    monkeypatch.setattr(Path, "rename", lambda *paths: (rename(*paths), sign(tmp_path / "done")))
    with dimensioning_meanwhile([ahead]):
        until(lambda: signers(tmp_path / "done"))
    assert ahead in DIMENSIONED
    assert signers(tmp_path / "done") != [HERE]
    texts = [[measure.text for measure in dimensioned(part).measures] for part in (ahead, here)]
    assert texts[0] == texts[1]
    assert {"40", "25"} <= {*texts[0]}
    drawn = DrawnPart(ahead)
    [hole] = drawn.rounds
    bore = drawn.body.shape_of(drawn.body.faces[hole.faces[0]])
    assert bore.Area() == pytest.approx(math.pi * 6 * 4)
