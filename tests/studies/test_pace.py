"""A long job says so at its start. The clock is a stand-in, so nothing here is timed."""

from itertools import count

import pytest
from builders import CASES

import recipsim
from recipsim.studies.base import pace


def tick(monkeypatch, seconds):
    ticks = count()
    monkeypatch.setattr(pace, "monotonic", lambda: seconds * next(ticks))


def test_it_speaks_once_as_soon_as_the_pace_is_known(monkeypatch, caplog):
    tick(monkeypatch, 1.0)
    passed_on, paced = [], pace.Pace(lambda _, share: passed_on.append(share), "Do less.")
    for done in range(1, 601):
        paced("Running", done / 600)
        assert caplog.messages == (["This may take 10 minutes. Do less."] if done > 1 else [])
    assert len(passed_on) == 600


def test_a_short_job_says_nothing(monkeypatch, caplog):
    tick(monkeypatch, 0.1)
    paced = pace.Pace(None, "Do less.")
    for done in range(100):
        paced("Running", done / 100)
    assert not caplog.messages


@pytest.mark.parametrize(
    ("job", "key"),
    [
        (lambda: recipsim.run(recipsim.load(CASES["industrial-triplex"], {"run.duration": "20 s"})), "run.duration"),
        (lambda: recipsim.pulsation(CASES["industrial-triplex"], speeds="150 rpm:300 rpm:5"), "Fewer speeds"),
    ],
)
def test_a_job_names_what_would_shorten_it(job, key, monkeypatch, caplog):
    tick(monkeypatch, 100.0)
    job()
    assert any(message.startswith("This may take") and key in message for message in caplog.messages)
