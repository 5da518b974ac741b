"""A long recording arrives whole, its columns are listed, and nothing of it stays on the disk."""

import signal
import sys

import pytest
from builders import CASES
from serving import started

import recipsim
from recipsim.app.recordings import columns_of, places, reading_keys
from recipsim.app.uploads import Uploads
from recipsim.errors import InputError
from recipsim.formats.traces import Channel, read_trace
from recipsim.studies.base.sensors import find_sensor


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def sent(uploads, name, *parts):
    with uploads.receiving(name) as (key, write):
        for part in parts:
            write(part)
    return key


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal")
def test_a_long_recording_is_taken_and_goes_with_the_terminal(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    text = "Time (s),Discharge (bar)\n" + "0.000040000,51.63000000\n" * 900_000
    with started() as app:
        first, second = app.upload("long.csv", text), app.upload("short.csv", text[:900])
        assert [path.stat().st_size for path in scratch.rglob("long.csv")] == [len(text)]
        [column] = app.ask("diagnosis-columns", options={"upload": first})["columns"]
        assert column["words"] == "Discharge (bar)"
        app.request(f"api/upload/forget?upload={second}", "")
        assert files_in(scratch) == ["long.csv"]
        app.process.send_signal(signal.SIGHUP)
        app.process.wait(60)
    assert list(scratch.iterdir()) == []


def test_a_file_that_grows_past_the_limit_leaves_nothing_and_old_ones_make_room(tmp_path, monkeypatch):
    monkeypatch.setattr("recipsim.app.uploads.LARGEST_RECORDING", 10)
    monkeypatch.setattr("recipsim.app.uploads._MOST_KEPT", 25)
    uploads = Uploads(tmp_path)
    with pytest.raises(InputError, match="larger than the limit"):
        sent(uploads, "large", bytes(6), bytes(5))
    assert files_in(tmp_path) == []
    for name in "abc":
        sent(uploads, name, bytes(5), bytes(5))
    assert files_in(tmp_path) == ["b", "c"]


@pytest.mark.parametrize("headings", ["A,B,C", "p (V),p (V),q (V)", "3,B,C"])
def test_each_listed_column_is_the_one_that_is_read(tmp_path, headings):
    rows = (f"{row / 1000},{row % 2 + 10},{row % 2 + 20},{row % 2 + 30}" for row in range(50))
    (file := tmp_path / "log.csv").write_text("\n".join([f"Time (s),{headings}", *rows, ""]))
    conditions, found = recipsim.load(CASES["simplex"]).conditions, []
    for column in columns_of(reading_keys({}, file)):
        keys = reading_keys({f"channel.{column['name']}": "pump", "scale": "1 m/V; "}, file)
        found.append(read_trace(keys, conditions, []).channels[0].values.min())
    assert found == pytest.approx([10, 20, 30])


def test_each_listed_place_is_one_of_its_own():
    case = recipsim.load(CASES["industrial-triplex"], {"pump.acting": "double"})
    groups = places(case)
    sensors = [find_sensor(case, Channel(place, "head", None), "pump") for own in groups.values() for place, _ in own]
    assert len(groups["Chambers"]) == 6
    assert len({sensor[1:] for sensor in sensors}) == len(sensors)
