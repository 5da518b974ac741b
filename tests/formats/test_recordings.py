"""One signal, saved as loggers, oscilloscopes and programs save it, reads back as that signal."""

from datetime import datetime, timedelta
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import pytest
from builders import RHO_G, piston, tank, textbook
from nptdms import ChannelObject, TdmsWriter
from pytest import approx
from scipy.io import savemat, wavfile

from recipsim import InputError
from recipsim.cli.recordings import trace_tables
from recipsim.formats.loggers import recording, written_files
from recipsim.formats.traces import read_trace

CONDITIONS = textbook(sump=tank(0), pump=piston(), top=tank(20)).conditions
TIMES = np.arange(200) / 500
BARS = np.round(30 + 25 * np.sin(40 * TIMES), 2)
# The clock passes midnight, and the end of a year, in the middle.
BEGIN = datetime(2025, 12, 31, 23, 59, 59, 800_000)
VOLTS = {"scale": "10 bar/V"}
LABVIEW = "LabVIEW Measurement\t\nSeparator\tTab\nTime\t09:51:39.19\n***End_of_Header***\t\n\t\n"
BATCH = (
    "Channels\t1\t\nSamples\t100\t\nTime\t09:51:40.72\t\nY_Unit_Label\tVolts\t\nX_Dimension\tTime\t\n"
    "X0\t0.0E+0\t\nDelta_X\t0.002000\t\n***End_of_Header***\t\t\nX_Value\tVoltage\tComment\n"
)


def rows(template, part=slice(None)):
    """Each sample with its number n, time t and ms, clock c, pressure p, volts v and mA."""
    lines = [
        template.format(n=n, t=t, ms=2 * n, c=BEGIN + timedelta(seconds=t), p=p, v=p / 10, mA=4 + 0.16 * p) + "\n"
        for n, (t, p) in enumerate(zip(TIMES, BARS, strict=True))
    ]
    return "".join(lines[part])


def german(text):
    return text.replace(".", ",")


def beside(labels, text):
    lines = text.splitlines(keepends=True)
    return "".join(f"{label},,{line}" for label, line in zip(labels + [","] * len(lines), lines, strict=False))


PLAIN = "time (s),pressure (bar)\n" + rows("{t:.3f},{p:.2f}")


@pytest.fixture
def read(tmp_path):
    def read(content, **keys):
        if not isinstance(path := content, Path):
            (path := tmp_path / "log.csv").write_text(content, "utf-8")
        trace = read_trace({"file": str(path), **keys}, CONDITIONS, notes := [])
        return trace, " ".join(notes)

    return read


def bars(trace, channel=0):
    return trace.channels[channel].values[0] * RHO_G / 1e5


def assert_is_the_signal(trace, kept=slice(None), start=0.0, within=1e-6):
    assert trace.axis == "time"
    assert trace.along == approx(TIMES[kept] + start, abs=1e-6)
    assert bars(trace) == approx(BARS[kept], abs=within)


def with_rows(text, changes):
    """Each key is the number of a row, and its value is what takes that row's place."""
    return "".join(changes.get(at, line) for at, line in enumerate(text.splitlines(keepends=True), start=1))


LAYOUTS = {
    "iso clock": ("timestamp,p (bar)\n" + rows("{c:%Y-%m-%dT%H:%M:%S.%f}+01:00,{p}"), {}),
    "german clock": ("Zeit;Druck [bar]\n" + german(rows("{c:%d/%m/%Y %X.%f};{p:.3f}")).replace("/", "."), {}),
    "date and clock": ("Date,Time,PT-101 (bar)\n" + rows("{c:%m/%d/%Y},{c:%I:%M:%S.%f %p},{p}"), {}),
    "clock and ms": (
        "No.,Date&Time,ms,CH1\nNO.,Time,ms,V\n" + rows("{n},{c:%Y/%m/%d %X},{c:%f},{v}").replace("000,", ","),
        VOLTS,
    ),
    "minutes": ("Time,p (bar)\n" + rows("{c:%M:%S.%f},{p}"), {}),
    "clock beside elapsed": ("Clock,Elapsed (ms),p (bar)\n" + rows("{c:%X},{ms},{p}"), {}),
    "rate above": ("Sample rate: 0.5 kHz\npressure (bar)\n" + rows("{p}"), {}),
    "german rate": ("Operator: A, B\nAbtastrate: 0,5 kHz\nDruck (bar)\n" + german(rows("{p:.2f}")), {}),
    "rate in its label": ("Sampling rate (S/s),500\nSample,p (bar)\n" + rows("{n},{p}"), {}),
    "interval above": ("# Interval = 2 ms\n# p (bar)\n" + rows("{p}"), {}),
    "rate by key": ("p (bar)\n" + rows("{p}"), {"rate": "500 Hz"}),
    "interval by key": ("p (bar)\n" + rows("{p}"), {"rate": "2ms"}),
    "rate tells the unit": ("time,p (bar)\n" + rows("{ms},{p}"), {"rate": "500 Hz"}),
    "bare numbers": (rows("{v}"), {"rate": "500 Sa/s", "scale": "0..10 = 0..100 bar"}),
    "bare decimal commas": (german(rows("{p:.2f}")), {"rate": "500 Hz", "decimal": ",", "units": {"pressure": "bar"}}),
    "one quoted column": ('"Sample rate: 500 Hz"\n"p\u00a0(bar)"\n' + rows('"{p}"'), {}),
    "signs apart": ("t (s),p (bar)\n" + rows("{t},+ {p}"), {}),
    "settings among headings": ("CH1(V),t0 =0.0e+00, tInc = 2.0e-03,\n" + rows("{v:e},,"), VOLTS),
    "no headings": (
        rows("{p},{t}"),
        {"columns": {"time": 2, "pressure": 1}, "units": {"time": "s", "pressure": "bar"}},
    ),
    "long preamble": ("".join(f"Setting {at},{at}.5\n" for at in range(300)) + PLAIN, {}),
    "junk beside": ("state,time (s),position (V),p (bar),note\n" + rows('ok,{t},#REF!,{p},"a, b"'), {}),
    "units in cells": ("time,pressure\n" + rows("{ms} ms,{p} bar"), {}),
    "heads in cells": (
        "time,pressure\n" + "".join(f"{t} s,{p / 0.0980665} m H2O\n" for t, p in zip(TIMES, BARS, strict=True)),
        {},
    ),
    "spaces": ("# time (s) pressure (bar)\n" + german(rows(" {t:.3f} {p:.2f}")), {}),
    "wide gaps": ("time of day    chamber pressure (bar)\n" + rows("{c:%F %X.%f}    {p}"), {}),
    "quoted": ('"time\n(s)","p (bar)"\n' + german(rows('"{t:.3f}";"{p:.2f}"')).replace(";", ","), {}),
    "newest first": ("time,p (bar)\n" + rows("{c:%X.%f},{p}", slice(None, None, -1)), {}),
    "names, units, processing": (
        '"TIMESTAMP","RECORD","PT"\n"TS","RN","bar"\n"","","Smp"\n' + rows('"{c:%F %X.%f}",{n},{p}'),
        {},
    ),
    "picoscope": ("Time;Channel A\n(ms);(V)\n\n" + german(rows("{ms:.4f};{v:.4f}")), VOLTS),
    "keysight": ("x-axis,1\nsecond,Volt\n" + rows("{t:+E},{v:+E}"), VOLTS),
    "siglent": ("Record Length,Analog:200\nSource,CH1\nSecond,Volt\n" + rows("{t:E},{v:E}"), VOLTS),
    "siglent beside": (
        beside(["Record Length,200", "Vertical Scale,1"], "Source,CH1\nSecond,Volt\n" + rows("{t},{v}")),
        VOLTS,
    ),
    "tektronix": (
        "Horizontal Units,S\nVertical Units,V,V\nLabel,,\nTIME,CH1,CH2\n" + rows("{t:e},{n},{v}"),
        {"channels": {"pump": "CH2"}, **VOLTS},
    ),
    "tektronix beside": (
        beside(
            ["Record Length,2e2", "Source,CH1", "Vertical Units,mV", "Horizontal Units,s"], rows("  {t:.6f},  {p:.2f},")
        ),
        {"scale": "1000 bar/V"},
    ),
    "labview": (LABVIEW + BATCH + rows("{t:.6f}\t{v:.6f}"), VOLTS),
    "labview, no times": (german(LABVIEW + BATCH + rows("\t{v:.6f}")), VOLTS),
    "labview, own times": (
        LABVIEW
        + "Y_Unit_Label\tg\t\tbar\nX_Dimension\tTime\t\tTime\nX_Value\tShake\tX_Value\tP\n"
        + rows("{ms}\t{v}\t{t}\t{p}"),
        {"channels": {"pump": "P"}},
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_signal_and_skips_nothing(read, name):
    text, keys = LAYOUTS[name]
    trace, notes = read(text, **keys)
    assert_is_the_signal(trace)
    assert notes == ""


def test_rigol_has_its_start_and_step_under_their_labels(read):
    text = "X,CH1,Start,Increment,\nSequence,Volt,-1.2e-01,2.0e-03\n" + rows("{n},{v:e},")
    assert_is_the_signal(read(text, **VOLTS)[0], start=-0.12)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("Sample rate,500\np (bar)\n" + rows("{p}"), {}, "has no unit, and is taken as 500 Hz"),
        ("Sample rate: 1 kHz\np (bar)\n" + rows("{p}"), {"rate": "500 Hz"}, "the file states 1000 Hz"),
        ("timestamp,p (bar)\n" + rows("1767225600{ms:03},{p}"), {}, "taken as ms since 1970"),
        ("time,p (bar)\n" + rows("{c:%X},{p}"), {"rate": "500 Hz"}, "spaced at 500 Hz"),
        (LABVIEW + BATCH + rows("\t{v}", slice(100)) + BATCH + rows("\t{v}", slice(100, None)), VOLTS, "9 rows"),
        ("t (s),CH1\n" + rows("{t},{v}"), VOLTS, "taken to be in the scale's V"),
        ("p (bar)\n" + rows("{p}\n"), {"rate": "500 Hz"}, "no time is taken to pass"),
        (PLAIN + "0.400,3", {}, "row 202: this last row seems cut short"),
        (PLAIN + "0.400,31.2", {}, "row 202: this last row seems cut short"),
        (PLAIN + "Mean,30.5\n", {}, "row 202: left out"),
        (PLAIN + "0.398,1.00\n", {}, "row 202: left out, for repeating the time"),
        ("mA,bar\n4,0\n20,100\n\n" + PLAIN, {}, "rows 2, 3: left out"),
        (PLAIN, VOLTS, "suits no column"),
        ("t (s),Chamber (bar),Dampener (bar)\n" + rows("{t},{p},{v}"), {}, 'and not 3 "Dampener (bar)"'),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_what_is_assumed_or_skipped_is_said(read, text, keys, words):
    trace, notes = read(text, **keys)
    assert_is_the_signal(trace)
    assert words in notes


def test_two_cells_are_not_taken_for_one_number_with_thousands(read):
    """A row such as 204,930.6 could be either."""
    angles = np.arange(0, 360, 6)
    kpa = np.round(1500 + 1400 * np.sin(np.radians(angles)), 1)
    trace, _ = read("angle (deg),p (kPa)\n-,-\n" + "".join(f"{a},{p}\n" for a, p in zip(angles, kpa, strict=True)))
    assert bars(trace) == approx(kpa / 100)


def test_a_whole_last_row_needs_no_line_end(read):
    trace, notes = read(PLAIN.rstrip())
    assert_is_the_signal(trace)
    assert notes == ""


def test_a_coarse_clock_shows_the_rate_by_its_ticks(read):
    lines = [f"12:00:{n // 50:02},{p}\n" for n, p in enumerate(np.tile(BARS, 2))]
    trace, notes = read("time,p (bar)\n" + "".join(lines[20:]))
    assert trace.along == approx(np.arange(380) / 50)
    assert "spaced at 50 Hz" in notes
    with pytest.raises(InputError, match="does not show an even rate"):
        read("time,p (bar)\n" + "".join(lines[:160] + lines[180:]))


@pytest.mark.parametrize("block", [300, 10**6])
def test_remarks_and_lost_readings_are_skipped_by_their_rows(read, monkeypatch, block):
    monkeypatch.setattr(written_files, "_BLOCK", block)
    lost = {50: "0.096,NaN\n", 60: "0.116,\n", 70: "0.136,∞\n", 80: "0.156,9.9e37\n", 90: "0.176,-9999\n"}
    remarks = {4: "MARK,valve opened\n", 120: '"a quote, never closed\n', 130: "2 valves leak,a,b,c\n"}
    trace, notes = read(with_rows(PLAIN, lost | remarks | dict.fromkeys(range(150, 160), "")))
    assert_is_the_signal(trace, np.delete(np.arange(200), np.array([*lost, *remarks, *range(150, 160)]) - 2))
    assert "rows 4, 120, 130: left out" in notes
    assert '5 rows (50, 60, 70, …): left out, as column "pressure (bar)"' in notes
    assert "longest of 0.022 s, 0.294 s after" in notes


def test_with_only_a_rate_a_lost_reading_takes_time_and_a_remark_takes_none(read):
    text = with_rows("p (bar)\n" + rows("{p}"), {12: "NaN\n", 32: f"valve opened\n{BARS[30]}\n"})
    assert_is_the_signal(read(text, rate="500 Hz")[0], np.delete(np.arange(200), 10))


@pytest.mark.parametrize("remark", ["valve opened", "10:32 stop", "2 valves were changed"])
def test_an_early_remark_in_a_bare_column_is_no_heading_and_no_reading(read, remark):
    text = rows("{v}", slice(5)) + f"{remark}\n" + rows("{v}", slice(5, None))
    assert_is_the_signal(read(text, rate="500 Hz", scale="0..10 = 0..100 bar")[0])


def test_the_numbers_of_the_samples_show_which_were_lost(read):
    text = with_rows("Sample,p (bar)\n" + rows("{n},{p}"), {12: "", 13: ""})
    assert_is_the_signal(read(text, rate="500 Hz")[0], np.delete(np.arange(200), [10, 11]))


@pytest.mark.parametrize(
    ("unit", "gain", "zero", "scale"),
    [
        ("mA", 0.16, 4, "4..20 mA = 0..100 bar"),
        ("mA", 0.16, 4, "4-20mA=0-10MPa"),
        ("mA", 0.16, 4, "4 to 20 mA : 0 to 100 bar"),
        ("mA", 0.16, 4, "0…100 bar = 4…20 mA"),
        ("A", 0.00016, 0.004, "pump:2=4 mA..20 mA -> 0..100 bar"),
        ("V", 0.04, 0.54, "CH1: 0,5..4,5 V = -1..99 bar"),
        ("V", 0.1, 0, "100 mV/bar"),
        ("mV", 100, 0, "2=10 bar/V"),
        ("V", 0.1, 0, "CH1=5 V = 50 bar"),
        ("V", 0.1, CONDITIONS.atmosphere / 1e6, "10 bar abs/V"),
        ("counts", 40, 0, "0..4000 counts = 0..100 bar"),
    ],
)
def test_a_scale_is_written_as_on_a_sensor(read, unit, gain, zero, scale):
    lines = "".join(f"{t},{zero + gain * p}\n" for t, p in zip(TIMES, BARS, strict=True))
    assert_is_the_signal(read(f"t (s),CH1 ({unit})\n{lines}", channels={"pump:2": 2}, scale=scale)[0])


def test_each_channel_takes_the_scale_that_suits_it(read):
    text = "t (s),A (V),B (V),C (mA),D (bar)\n" + rows("{t},{v},{v},{mA},{p}")
    channels = ["pump:1=A", "main=B", "pump:2=C", "pump:outlet=D"]
    scales = ["10 bar/V", "B=6 L/min/V", "4..20 mA = 0..100 bar"]
    (keys,) = trace_tables([Path()], channels=channels, scales=scales)
    trace, _ = read(text, channels=keys["channels"], scale=keys["scale"])
    assert [(one.place, one.quantity) for one in trace.channels][:2] == [("pump:1", "head"), ("main", "flow")]
    assert [bars(trace, at) for at in (0, 2, 3)] == [approx(BARS)] * 3
    assert trace.channels[1].values[0] == approx(BARS * 1e-5)


def test_a_broken_loop_is_no_pressure(read):
    text = with_rows("t (s),p (mA)\n" + rows("{t},{mA}"), {12: "0.02,0.003\n"})
    trace, notes = read(text, scale="4..20 mA = 0..100 bar")
    assert_is_the_signal(trace, np.delete(np.arange(200), 10))
    assert "row 12: left out" in notes


def test_a_column_that_is_headed_by_the_place_is_read_there(read):
    assert_is_the_signal(read("t (s),chamber (bar),dampener (bar)\n" + rows("{t},{v},{p}"), at="dampener")[0])


def test_a_dead_centre_may_be_read_off_the_clock(read):
    assert read(LAYOUTS["iso clock"][0], dead_centre="00:00:00.05")[0].zero == approx(0.25)


def with_trigger(pulses):
    times = np.arange(len(pulses)) / 500
    return "t (s),p (bar),key\n" + "".join(f"{t},{np.sin(t)},{one}\n" for t, one in zip(times, pulses, strict=True))


def test_a_noisy_trigger_gives_one_mark_a_turn_and_none_where_it_begins_high(read):
    """Each edge takes twenty samples, in which the noise crosses half the height more than once."""
    times = np.arange(1900) / 500
    pulses = np.interp((times + 0.1) % 0.7, [0, 0.04, 0.2, 0.24], [0, 5, 5, 0])
    edges = 0.7 * np.arange(1, 6) - 0.1 + 0.02
    assert read(with_trigger(pulses), trigger="key")[0].marks == approx(edges, abs=1e-9)
    noisy = pulses + np.random.default_rng(3).normal(0, 0.3, 1900)
    assert np.count_nonzero((noisy[:-1] < 2.5) & (noisy[1:] >= 2.5)) > len(edges)
    assert read(with_trigger(noisy), trigger=3)[0].marks == approx(edges, abs=0.008)


@pytest.mark.parametrize(
    "pulses", [np.zeros(400), np.random.default_rng(1).normal(size=400), np.sin(np.arange(400) / 9)]
)
def test_a_trigger_without_pulses_is_refused(read, pulses):
    with pytest.raises(InputError, match=r"trigger: this column has no (clear )?pulses"):
        read(with_trigger(pulses), trigger="key")


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("", {}, "empty"),
        ("only words\n", {}, "no rows of numbers"),
        ("p (bar)\n" + rows("{p}"), {}, "no sample rate. Give --rate"),
        ("p (bar)\n" + rows("{p}"), {"rate": "500"}, "with its unit"),
        ("time,p (bar)\n" + rows("{t},{p}"), {}, "units.time=s"),
        ("t (s),p\n" + rows("{t},{p}"), {}, "units.pressure=bar"),
        (PLAIN, {"rate": "2 kHz"}, "has 500 samples a second"),
        (PLAIN, {"units": {"pressure": "psi"}}, "Remove the wrong one"),
        (PLAIN, {"scale": "pressure=6 bar/V"}, "in bar already"),
        (PLAIN, {"scale": "CH9=6 bar/V"}, "none of the channels"),
        (PLAIN, {"scale": "6"}, "not a scale"),
        (PLAIN, {"scale": "6.25 bar/mA"}, "whether 0 or 4 mA"),
        (PLAIN, {"scale": "4..4 mA = 0..9 bar"}, "two different values"),
        (PLAIN, {"trigger": "key"}, 'from: 1 "time .s.", 2 "pressure'),
        (
            "Y_Unit_Label\tbar\tbar\nDelta_X\t0.002\t0.004\nX_Value\tA\tB\n" + rows("\t{p}\t{v}"),
            {"channels": {"a": "A", "b": "B"}},
            "differ in their rate",
        ),
        (PLAIN + rows("{t},{p}"), {}, "jumps back in row 202"),
        (PLAIN + "time (s),pressure (psi)\n" + rows("1{t},{p}"), {}, "second table begins in row 202"),
        ("t (s),p (mA)\n" + rows("{t},{mA}"), {}, "--scale .4..20 mA"),
        ("t (s),p (mA)\n" + rows("{t},{mA}"), VOLTS, "it is in mA, and the scale"),
        ("t (s),p (V)\n" + rows("{t},{v}"), {"scale": ["6 bar/V", "9 bar/V"]}, "several scales"),
        ("t (s),CH1 (V),CH2 (V)\n" + rows("{t},{v},{v}"), VOLTS, "--channel"),
        ("t (s),A (bar),B (bar)\n" + rows("{t},{p},7"), {"channels": {"a": 2, "b": 3}}, "B .bar.. never changes"),
        ("t (s),A (bar),B (bar)\n" + rows("{t},{p},NaN"), {"channels": {"a": 2, "b": 3}}, "B .bar.. has no reading"),
        ("t (s),p (bar)\n" + german(rows("{t:.3f},{p:.2f}")), {}, "columns are not clear"),
        ("t (ms);p (kPa)\n" + rows("{ms};1.{n:03}"), {}, "could mean"),
        ("t (s),p\n" + rows("{t},{p} kg"), {}, "it is in kg"),
        ("angle (deg),p (bar),key\n" + rows("{n},{p},0"), {"trigger": "key"}, "against time"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_what_is_unclear_is_refused_with_its_cause(read, text, keys, words):
    with pytest.raises(InputError, match=words):
        read(text, **keys)


def test_a_recording_past_the_limits_is_refused(read, tmp_path, monkeypatch):
    with (path := tmp_path / "large.csv").open("wb") as file:
        file.truncate(recording.LARGEST_RECORDING + 1)
    with pytest.raises(InputError, match="limit of 500 MB"):
        read(path)
    monkeypatch.setattr(recording, "MOST_SAMPLES", 100)
    with pytest.raises(InputError, match="limit of 100 rows"):
        read(PLAIN)


def test_a_workbook_may_have_a_clock(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Time", "Pressure (bar)"])
    for t, p in zip(TIMES, BARS, strict=True):
        book.active.append([BEGIN + timedelta(seconds=t), p])
    book.save(path := tmp_path / "log.xlsx")
    assert_is_the_signal(read(path)[0])


def test_tdms_gives_its_units_and_its_rate(read, tmp_path):
    timing = {"wf_increment": 0.002, "wf_start_offset": 1.5}
    with TdmsWriter(path := tmp_path / "log.tdms") as writer:
        for part in np.split(BARS, 2):
            writer.write_segment(
                [
                    ChannelObject("rig", "slow", part, {"unit_string": "bar", "wf_increment": 0.1}),
                    ChannelObject("rig", "PT1", part / 10, {"unit_string": "Volts", **timing}),
                ]
            )
    assert_is_the_signal(read(path, channels={"pump": "PT1"}, **VOLTS)[0], start=1.5)
    with pytest.raises(InputError, match="differ in their rate"):
        read(path, channels={"pump": "PT1", "main": "slow"}, **VOLTS)
    path.write_bytes(path.read_bytes()[:-80])
    trace, notes = read(path, channels={"pump": "PT1"}, **VOLTS)
    assert_is_the_signal(trace, slice(190), start=1.5)
    assert "cut short" in notes


@pytest.mark.parametrize(
    ("version", "variables", "keys"),
    [
        ("4", {"A": BARS / 10, "Tinterval": 0.002, "Tstart": 0.0, "Length": 200}, VOLTS),
        ("5", {"time_s": TIMES, "pressure_bar": BARS}, {}),
        ("5", {"log": {"p": BARS, "unit": "bar", "fs_Hz": 500}}, {}),
        ("5", {"data": np.c_[TIMES, BARS]}, {"columns": {"time": 1}, "units": {"time": "s", "pressure": "bar"}}),
    ],
)
def test_matlab_variables_are_columns(read, tmp_path, version, variables, keys):
    savemat(path := tmp_path / "log.mat", variables, format=version)
    assert_is_the_signal(read(path, **keys)[0])


def test_matlab_saves_version_7_3_as_hdf5(read, tmp_path):
    with h5py.File(path := tmp_path / "log.mat", "w", userblock_size=512) as file:
        file["log/p"], file["fs"] = BARS[None], [[500.0]]
        file["log/unit"] = np.array([[ord(letter)] for letter in "bar"], np.uint16)
        file["log/unit"].attrs["MATLAB_class"] = np.bytes_("char")
    assert_is_the_signal(read(path)[0])


@pytest.mark.parametrize(("kind", "half", "middle"), [("int16", 2**15, 0), ("uint8", 128, 128), ("float32", 1, 0)])
def test_a_sound_file_is_scaled_by_its_full_scale(read, tmp_path, kind, half, middle):
    wavfile.write(path := tmp_path / "log.wav", 500, (middle + half * np.c_[0 * BARS, BARS / 100]).astype(kind))
    trace, _ = read(path, channels={"pump": 2}, scale="100 bar/FS")
    assert_is_the_signal(trace, within=1e-4 if kind == "float32" else 100 / half)
    with pytest.raises(InputError, match="bar/FS"):
        read(path, channels={"pump": 2}, **VOLTS)


@pytest.mark.parametrize(("name", "start"), [("a.wav", b"RIFF"), ("a.tdms", b"TDSm"), ("a.mat", b"MATLAB 5.0")])
def test_a_damaged_binary_file_is_refused(read, tmp_path, name, start):
    (path := tmp_path / name).write_bytes(start + bytes(range(200)))
    with pytest.raises(InputError, match=r"(WAV|TDMS|MATLAB) file"):
        read(path)
