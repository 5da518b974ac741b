"""Seeded random pumps, cavitating or not, must all finish with their balances closed."""

import json

import numpy as np
import pytest
from builders import area, omega, pipe, piston, tank, textbook

import recipsim
from recipsim import Vessel


def random_pump(seed):
    random = np.random.default_rng(seed)

    def maybe(value, chance=0.5):
        return value if random.random() < chance else None

    bore, rpm = random.uniform(0.04, 0.15), random.uniform(40, 250)
    stroke, cylinders = bore * random.uniform(1, 2), int(random.choice([1, 1, 2, 3, 5]))
    swept, peak = area(bore) * stroke, area(bore) * stroke / 2 * omega(rpm)
    seat = bore * random.uniform(0.6, 1)
    valve = {
        "seat": seat,
        "mass": 60 * area(seat),
        "spring_rate": 1e6 * area(seat),
        "preload": 1e4 * area(seat),
        "max_lift": seat / 5,
    }
    pump = piston(
        bore, stroke, rpm, cylinders=cylinders, acting=random.choice(["single", "double"]),
        connecting_rod=maybe(2.5 * stroke), dead_volume=(dead := maybe(swept * random.uniform(0.2, 2), 0.7)),
        free_gas=dead and maybe(10 ** random.uniform(-6, -2), 0.3), suction_valve=maybe(valve),
        delivery_valve=maybe(valve),
        piston_leak=maybe(1e-4 * area(bore), 0.2), suction_leak=maybe(1e-4 * area(bore), 0.2),
    )  # fmt: skip

    def line(length, velocity):
        friction = random.choice([{"darcy": 0.03}, {"roughness": 5e-5}])
        return pipe(
            length,
            (peak / velocity / area(1)) ** 0.5,
            k=random.uniform(1, 5),
            wave_speed=random.uniform(600, 1300),
            **friction,
        )

    def vessel():
        return maybe(Vessel(gas_volume=maybe(swept * random.uniform(3, 100), 0.8)))

    parts = {
        "sump": tank(random.uniform(-3, 8)), "suction": line(random.uniform(3, 10), random.uniform(0.3, 1.5)),
        "first": vessel(), "inlet": maybe(line(random.uniform(0.1, 1), 1), 0.3), "pump": pump, "second": vessel(),
        "main": line(random.uniform(10, 40), random.uniform(0.7, 2.5)), "top": tank(10 ** random.uniform(1, 2.7)),
    }  # fmt: skip
    return textbook(**{name: part for name, part in parts.items() if part})


@pytest.mark.parametrize(
    ("model", "seed"), [*(("rigid", seed) for seed in range(24)), *(("elastic", seed) for seed in range(8))]
)
def test_balances_close(model, seed):
    summary = recipsim.run(random_pump(seed), model=model).summary
    json.dumps(summary, allow_nan=False)
    assert abs(summary["solver"]["volume_balance_error"]) < 2e-3
    # A collapsing cavity turns energy into heat, which no loss law counts: energy may vanish, but never appear.
    assert -5e-3 < summary["solver"]["energy_balance_error"] < (0.5 if summary["separation"]["occurs"] else 0.01)
