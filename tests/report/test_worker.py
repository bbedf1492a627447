from contextlib import closing

import pytest

import geomgen
from geomgen.serve.worker import PageWorker, is_last
from tests.report import jobs

DESIGN = geomgen.new("spreader")


@pytest.fixture(scope="module")
def worker():
    with closing(PageWorker(jobs.nothing)) as worker:
        yield worker


def first(job, key):
    while key not in (event := job.events.get(timeout=120)):
        assert not is_last(event), event
    return event[key]


def process(worker):
    return first(worker.submit(jobs.identify, DESIGN), "process")


def test_one_process_serves_job_after_job_and_outlives_their_errors(worker):
    before = process(worker)
    assert first(worker.submit(jobs.refuse, DESIGN), "errors") == [
        {"message": "Too wide.", "input": "stitch_width"}
    ]
    assert "This is a bug" in first(worker.submit(jobs.blunder, DESIGN), "errors")[0]["message"]
    assert process(worker) == before


def test_an_abandoned_job_gives_way_and_the_process_stays_warm(worker):
    before = process(worker)
    running, waiting = worker.submit(jobs.labour, DESIGN), worker.submit(jobs.crash, DESIGN)
    first(running, "busy")
    waiting.abandoned = running.abandoned = True
    assert process(worker) == before


def test_a_crash_is_an_error_and_the_next_job_gets_a_new_process(worker):
    before = process(worker)
    assert "nothing is checked" in first(worker.submit(jobs.crash, DESIGN), "errors")[0]["message"]
    assert process(worker) != before


def test_a_process_that_hangs_on_an_abandoned_job_is_replaced():
    with closing(PageWorker(jobs.nothing, patience=0.1)) as worker:
        before = process(worker)
        job = worker.submit(jobs.hang, DESIGN)
        first(job, "busy")
        job.abandoned = True
        assert process(worker) != before
