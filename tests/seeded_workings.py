"""Seeded cases that reach every branch of a hand calculation."""

from random import Random

from recipsim.system.case import case_from_tables

_LIQUIDS = [
    {},
    {"temperature": "70 degC", "separation_pressure": "0.5 bar"},
    {
        "name": "oil",
        "density": "880 kg/m^3",
        "viscosity": "90 cP",
        "vapour_pressure": "0.1 m",
        "bulk_modulus": "1.5 GPa",
    },
    {
        "name": "brine",
        "density": "75 lb/ft^3",
        "viscosity": "6 cP",
        "vapour_pressure": "0.3 psi",
        "bulk_modulus": "3e5 psi",
    },
]
_FRICTIONS = [
    {"darcy": 0.03},
    {"darcy": 0},
    {"fanning": 0.008},
    {"roughness": "0.1 mm"},
    {"roughness": "0.002 in"},
    {"hazen_williams": 120},
    {"blasius": True},
]
_EXTRAS = [{}, {}, {"k": 2.5}, {"fittings": {"elbow_90": 2, "gate_valve": 1}, "k": 1}, {"equivalent_length": "3 m"}]
_WALLS = [
    {},
    {"wave_speed": "900 m/s"},
    {"material": "steel", "wall": "4 mm"},
    {"material": "pvc", "wall": "6 mm", "restraint": "joints"},
    {"youngs_modulus": "100 GPa", "wall": "0.2 in", "restraint": "upstream"},
]
_SHARES = {0: 0, 30: 0.2, 60: 0.8, 90: 1, 200: 1, 240: 0.7, 280: 0.2, 310: 0, 360: 0}
_QUICK_STROKE = [[f"{angle} deg", share] for angle, share in _SHARES.items()]


def _pipe(random, longest):
    keys = {"type": "pipe", "length": f"{random.uniform(1, longest):.3g} {random.choice(['m', 'ft'])}"}
    keys |= random.choice(
        [{"diameter": f"{random.randint(60, 140)} mm"}, {"diameter": "3.5 in"}, {"nominal_size": "DN80"}]
    )
    return keys | random.choice(_FRICTIONS) | random.choice(_EXTRAS) | random.choice(_WALLS)


def _line(random, name, longest, *, may_draw=True):
    between = [
        {"type": "valve", "diameter": "80 mm", "k": 1.5, "opening": 0.7},
        {"type": "orifice", "diameter": "45 mm"},
        {"type": "junction", "elevation": "0.25 m"},
    ]
    if may_draw:
        between += [{"type": "junction", "demand": "0.02 L/s"}, {"type": "vessel"}, {"type": "vessel"}]
    parts = [_pipe(random, longest)]
    for _ in range(random.choice([0, 0, 1, 1, 2])):
        parts += [random.choice(between), _pipe(random, longest)]
    return {f"{name}{number}": part for number, part in enumerate(parts)}


def _tank(random, low, high):
    keys = {"type": "tank", "level": f"{random.uniform(low, high):.3g} m", "elevation": "0 m"}
    return keys | random.choice([{}, {}, {"pressure": "4 psi"}, {"pressure": "1.2 bara"}])


def _case(random, parts):
    site = random.choice([{}, {"altitude": "900 m"}, {"atmosphere": "10.3 m", "gravity": "9.81 m/s^2"}])
    return case_from_tables({"layout": " -> ".join(parts), "fluid": random.choice(_LIQUIDS), "site": site, **parts})


def _around(random, pump):
    suction, delivery = _line(random, "suction", 5), _line(random, "delivery", 40)
    return _case(
        random, {"sump": _tank(random, -2, 4), **suction, "pump": pump, **delivery, "top": _tank(random, 8, 16)}
    )


def reciprocating(seed):
    random = Random(seed)
    pump = {"type": "reciprocating_pump", "bore": f"{random.randint(70, 130)} mm", "stroke": "8 in"}
    pump |= {"speed": f"{random.randint(15, 70)} rpm", "acting": ("single", "double", "lift")[seed % 3]}
    pump |= random.choice(
        [{}, {}, {"cylinders": 2}, {"cylinders": 3}, {"cylinders": 2, "phases": ["0 deg", "100 deg"]}]
    )
    for choices in (
        [{}, {"connecting_rod": "450 mm"}],
        [{}, {"piston_rod": "25 mm"}],
        [{}, {}, {"discharge_coefficient": 0.93}, {"discharge_coefficient": 0.95, "dead_volume": "2 L"}],
        [{}, {"mechanical_efficiency": 0.85, "npsh_required": "2 m", "elevation": "0.2 m"}, {"stroke_setting": 0.7}],
    ):
        pump |= random.choice(choices)
    if seed % 5 == 2 and "connecting_rod" not in pump:
        pump["motion"] = _QUICK_STROKE
    return _around(random, pump)


def rotodynamic(seed):
    random = Random(seed)
    curve = {"speed": "1450 rpm", "diameter": "300 mm", "flow": ["0 L/s", "15 L/s", "30 L/s", "45 L/s"]}
    curve |= {"head": ["34 m", "32 m", "26 m", "15 m"], "efficiency": [0, 0.6, 0.76, 0.6]}
    impeller = {"speed": "1450 rpm", "diameter": "320 mm", "blade_angle": "28 deg", "mechanical_efficiency": 0.9}
    losses = {
        "slip_factor": 0.8,
        "friction_loss": "900 s^2/m^5",
        "shock_loss": "3000 s^2/m^5",
        "shockless_flow": "30 L/s",
    }
    kinds = [
        {"curve": curve, "npsh_required": "3 m"},
        {"curve": curve, "diameter": "280 mm", "trim_law": random.choice(["textbook", "hydraulic_institute"])},
        {"rated": {"flow": "25 L/s", "head": "28 m", "efficiency": 0.75, "speed": "1450 rpm"}, "eyes": 2},
        {"impeller": impeller | losses | {"width": "15 mm", "inlet_diameter": "120 mm"}, "critical_thoma": 0.08},
        {"impeller": impeller | {"hub_diameter": "240 mm", "blockage": 0.05}},
        {"flow": "200 gpm", "efficiency": 0.7, "speed": "1750 rpm"},
    ]
    pump = {"type": "centrifugal_pump"} | kinds[seed % len(kinds)]
    pump |= random.choice([{}, {"speed": "1600 rpm"}]) | random.choice([{}, {"stages": 2}])
    pump |= random.choice([{}, {"motor_efficiency": 0.9, "drive_efficiency": 0.95}])
    return _around(random, pump if "flow" in pump else pump | random.choice([{}, {"size_ratio": 1.1}]))


def closing(seed):
    random = Random(seed)
    opening = [["0.5 s", 1], [random.choice(["0.51 s", "9 s"]), random.choice([0, 0, 0.2])]]
    valve = {"type": "valve", "diameter": "80 mm", "k": 3, "opening": opening}
    line = _line(random, "main", 600, may_draw=False)
    return _case(random, {"upper": _tank(random, 30, 40), **line, "valve": valve, "lower": _tank(random, 2, 20)})
