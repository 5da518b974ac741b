"""Seeded properties: a damaged file gives an answer or a refusal, and units do not matter."""

import json
import random
import re

import pytest
from builders import CASES

import recipsim
from recipsim import InputError, SolveError

NETWORK = """[JUNCTIONS]
 A 10 5
 B 12 8
[RESERVOIRS]
 R 0
[TANKS]
 T 30 3 0 6 10 0
[PIPES]
 P1 A B 400 150 120 0 Open
 P2 B T 300 150 120 2 Open
[PUMPS]
 U R A HEAD C SPEED 1
[VALVES]
 V A B 100 TCV 50 0
[CURVES]
 C 20 45
[OPTIONS]
 Units LPS
 Headloss H-W
"""
CURVE = "Flow (m3/h),Head (m),Efficiency (%),NPSHr (m)\n0,44,0,\n40,40.2,72,2.2\n55,36,76,3\n70,29.8,73,4.1\n"
SCRAPS = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-300",
    "nan",
    "inf",
    "1,500",
    "true",
    '"',
    "[",
    "]",
    "{}",
    "[]",
    ",",
    ";",
    "é",
    "\n",
    "pump",
    "9" * 400,
]


def mutated(text, chance):
    parts = re.findall(r"[\w.]+|\W", text) if chance.random() < 0.7 else text.splitlines(keepends=True)
    solid = [at for at, part in enumerate(parts) if part.strip()]
    at, other = chance.choice(solid), chance.choice(solid)
    parts[at] = chance.choice([chance.choice(SCRAPS), chance.choice(SCRAPS), parts[other], 2 * parts[at]])
    return "".join(parts)


@pytest.mark.parametrize(
    "name", ["simplex.toml", "triplex.toml", "centrifugal.toml", "parallel-pumps.toml", "net.inp", "curve.csv"]
)
def test_a_damaged_file_gives_an_answer_or_a_refusal(tmp_path, name):
    path, chance = tmp_path / name, random.Random(name)
    text = {"net.inp": NETWORK, "curve.csv": CURVE}.get(name) or CASES[path.stem].read_text("utf-8")
    text = re.sub(r"#.*|title.*", "", text)
    source = (
        (CASES["centrifugal"], {"pump.curve": {"file": str(path), "speed": "1450 rpm"}})
        if name == "curve.csv"
        else (path,)
    )
    answers = 0
    for _ in range(300):
        path.write_text(mutated(text, chance), "utf-8")
        try:
            json.dumps(recipsim.run(recipsim.load(*source)).summary, allow_nan=False)
            answers += 1
        except (InputError, SolveError):
            continue
    assert 0 < answers < 300


@pytest.mark.parametrize("seed", range(20))
def test_si_and_us_units_give_one_answer_and_survive_a_file(tmp_path, seed):
    chance = random.Random(seed)
    keys = {
        "pump.bore": (chance.uniform(3, 6), "in", 25.4, "mm"),
        "suction.length": (chance.uniform(15, 40), "ft", 0.3048, "m"),
        "sump.level": (chance.uniform(-12, 12), "ft", 0.3048, "m"),
        "sump.pressure": (chance.uniform(0, 9), "psig", 0.45359237 * 9.80665 / 0.0254**2, "Pa"),
    }
    celsius = chance.uniform(5, 80)
    us = {key: f"{value!r} {unit}" for key, (value, unit, _, _) in keys.items()}
    si = {key: f"{value * size!r} {unit}" for key, (value, _, size, unit) in keys.items()}
    cases = [
        recipsim.load(CASES["simplex"], changes | {"fluid.temperature": temperature})
        for changes, temperature in ((us, f"{32 + 1.8 * celsius!r} degF"), (si, f"{celsius!r} degC"))
    ]
    first, second = (recipsim.run(case).summary["components"]["pump"] for case in cases)
    numbers = {key: value for key, value in second.items() if value is not None}
    assert {key: first[key] for key in numbers} == pytest.approx(numbers, rel=1e-8)
    recipsim.save(cases[0], tmp_path / "case.toml")
    assert recipsim.load(tmp_path / "case.toml") == cases[0]
