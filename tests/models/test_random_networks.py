"""Mass and energy balance on seeded random layouts, with every law written again here."""

import numpy as np
import pytest
from builders import G, area, parabola, pipe, tank, textbook
from fluids.friction import Colebrook
from pytest import approx

import recipsim
from recipsim import Junction, Pipe, Tank


def random_network(seed, size):
    random = np.random.default_rng(seed)
    nodes = {f"t{index}": tank(random.uniform(0, 60)) for index in range(random.integers(1, 4))}
    nodes |= {f"j{index}": Junction(demand=random.choice([0, random.uniform(0, 0.2 / size)])) for index in range(size)}
    names, links, lines = list(nodes), {}, []

    def join(start, end, link):
        lines.append(f"{start} -> l{len(links)} -> {end}")
        links[f"l{len(links)}"] = link

    def any_pipe():
        friction = random.choice([{"darcy": 0.02}, {"roughness": 1e-4}, {"hazen_williams": 120}])
        return pipe(10 ** random.uniform(0, 3.5), 10 ** random.uniform(-1.5, -0.2), k=random.uniform(0, 3), **friction)

    for index, name in enumerate(names[1:], start=1):
        is_smooth = name.startswith("j") and random.random() < 0.1
        join(*random.permutation([names[random.integers(index)], name]), pipe(10, 0.2) if is_smooth else any_pipe())
    for _ in range(size // 2):
        join(*random.choice(names, 2, replace=False), any_pipe())
    laws = {}
    for _ in range(random.integers(0, 5)):
        shut_off, most = random.uniform(5, 80), random.uniform(0.02, 0.3)
        rise = random.choice([0, 0.5 * shut_off / most])
        laws[f"l{len(links)}"] = (shut_off, (0.99 * shut_off + rise * most) / most**2, most, rise)
        join(*random.choice(names, 2, replace=False), parabola(*laws[f"l{len(links)}"]))
    return textbook(lines, **nodes, **links), laws


def head_loss(line, flow):
    speed = abs(flow) / area(line.diameter)
    reynolds, wall = speed * line.diameter / 1e-6, 0.0
    if line.hazen_williams:
        wall = 10.667 * line.length * abs(flow) ** 1.852 / 120**1.852 / line.diameter**4.871
    darcy = line.darcy or 0
    if line.roughness and reynolds:
        turbulent = Colebrook(max(reynolds, 4000), 1e-4 / line.diameter)
        darcy = 64 / reynolds if reynolds < 2000 else np.interp(reynolds, (2000, 4000), (0.032, turbulent))
    return np.sign(flow) * (wall + (darcy * line.length / line.diameter + line.k) * speed**2 / (2 * G))


@pytest.mark.parametrize(("seed", "size"), [*((seed, 2 + seed % 25) for seed in range(120)), (1, 300), (2, 1500)])
def test_mass_and_energy_balance(seed, size):
    case, laws = random_network(seed, size)
    found = recipsim.run(case).summary["components"]
    inflow, dissipated, pumped = dict.fromkeys(case.network.elevations, 0.0), 0.0, 0.0
    for name, (inlet, outlet) in case.network.ends.items():
        flow, rise = found[name]["flow_m3s"], found[outlet]["head_m"] - found[inlet]["head_m"]
        inflow[inlet] -= flow
        inflow[outlet] += flow
        if isinstance(part := case.components[name], Pipe):
            assert -rise == approx(head_loss(part, flow), rel=1e-7, abs=1e-7)
            dissipated += flow * head_loss(part, flow)
            continue
        shut_off, drop, most, slope = laws[name]
        pumped += flow * rise
        if flow == 0:
            assert rise >= shut_off - 1e-6
        elif flow < most:
            assert flow > 0
            assert rise == approx(shut_off + slope * flow - drop * flow**2, abs=1e-6)
    for name, node in case.of_type(Junction):
        assert inflow[name] == approx(node.demand, abs=1e-11)
    delivered = sum(
        flow * (node.level if isinstance(node := case.components[name], Tank) else found[name]["head_m"])
        for name, flow in inflow.items()
    )
    assert pumped == approx(dissipated + delivered, abs=1e-6 * (1 + dissipated))
