"""Events and protection devices, each against a closed form or an independent integration."""

from math import pi, sqrt

import numpy as np
import pytest
from builders import CASES, RHO_G, G, area, omega, parabola, pipe, resistor, results, tank, textbook, warnings
from pytest import approx
from scipy.integrate import solve_ivp

import recipsim
from recipsim import AirValve, CentrifugalPump, CheckValve, InputError, Junction, SurgeTank, Valve, Vessel
from recipsim.kernels.valve import BALL, BUTTERFLY, GATE, valve_loss

AREA, INERTANCE, SHUT = area(0.3), 1000 / (G * area(0.3)), [(0, 1), (0, 0)]
LOSS = 0.02 * 1000 / 0.3 / (2 * G * AREA**2)


def cut_off(device, duration, level=50, flow=0.1):
    """The supply of a rising main stops at once, and the device must feed it."""
    supply = tank(level + LOSS * flow**2 + 1000 * flow**2)
    valve = Valve(diameter=0.3, k=1000 * 2 * G * AREA**2, opening=SHUT)
    run = {"model": "rigid", "duration": duration}
    return textbook(
        supply=supply, valve=valve, device=device, main=pipe(1000, 0.3, darcy=0.02), top=tank(level), run=run
    )


def integrate(rates, start, duration):
    return solve_ivp(
        rates, (0, duration), start, t_eval=np.linspace(0, duration, 5000), rtol=1e-9, atol=1e-11, method="LSODA"
    ).y


@pytest.mark.parametrize("model", ["rigid", "elastic"])
def test_an_air_chamber_with_unequal_losses(model):
    vessel = Vessel(gas_volume=3, neck_diameter=0.15, k_in=20, k_out=1)
    found = results(cut_off(vessel, 80), "device", model=model)

    def rates(_, state):
        flow, gas = state
        neck = (1 if flow > 0 else 20) * flow * abs(flow) / (2 * G * area(0.15) ** 2)
        return ((60.3 + LOSS * 0.01) * (3 / gas) ** 1.2 - 60.3 - neck - LOSS * flow * abs(flow)) / INERTANCE, flow

    gas = integrate(rates, (0.1, 3), 80)[1]
    assert [found["gas_volume_min_m3"], found["gas_volume_max_m3"]] == approx(
        [gas.min(), gas.max()], rel=1e-4 if model == "rigid" else 5e-3
    )


def test_an_open_surge_tank():
    found = results(cut_off(SurgeTank(area=1), 250), "device")
    level = integrate(
        lambda _, state: ((state[1] - 50 - LOSS * state[0] * abs(state[0])) / INERTANCE, -state[0]),
        (0.1, 50 + LOSS * 0.01),
        250,
    )[1]
    assert [found["level_min_m"], found["level_max_m"]] == approx([level.min(), level.max()], abs=1e-3)
    assert "device empties" in warnings(cut_off(SurgeTank(area=1, elevation=49.9), 250))


def test_a_one_way_tank_feeds_the_main_until_it_stops_and_takes_nothing_back():
    found = results(cut_off(SurgeTank(area=2, one_way=True, level=10), 20), "device")
    flow, level = integrate(
        lambda _, state: ((state[1] - 50 - LOSS * state[0] ** 2) / INERTANCE, -state[0] / 2), (0.1, 10), 5
    )
    assert (found["level_min_m"], found["inflow_max_m3s"]) == (
        approx(level[flow > 0].min(), abs=1e-4),
        approx(0, abs=1e-9),
    )


def test_an_air_valve_lets_air_in_and_slowly_out():
    result = recipsim.run(cut_off(AirValve(inlet_diameter=0.03, outlet_diameter=0.01), 30, level=10))

    def nozzle(ratio):
        ratio = max(ratio, 0.5283)
        return sqrt(7 * (ratio ** (2 / 1.4) - ratio ** (2.4 / 1.4)))

    def rates(_, state):
        flow, pocket, air = state
        ratio = air / pocket
        gain = area(0.03) * nozzle(ratio) if ratio < 1 else -area(0.01) * ratio * nozzle(1 / ratio)
        return (10.3 * (ratio - 1) - 10 - LOSS * flow * abs(flow)) / INERTANCE, flow, 0.6 * sqrt(287.05 * 293.15) * gain

    pocket = integrate(rates, (0.1, 1e-7, 1e-7), 30)[1]
    assert np.interp(np.linspace(0, 30, 5000), result.time, result.series["device.air_volume"]) == approx(
        pocket, abs=2e-3 * pocket.max()
    )


@pytest.mark.parametrize("model", ["rigid", "elastic"])
def test_a_valve_shut_against_a_piston_pump_lifts_the_relief_valve(model):
    result = recipsim.run(
        recipsim.load(CASES["relief-valve"], {"run.wave_speed": 1200, "run.duration": 6}), model=model
    )
    last = result.time > 5
    pressure = result.series["relief.head"][last].mean() * result.case.conditions.specific_weight
    flow = 0.65 * area(0.012) * (pressure / 30e5 - 1) / 0.1 * sqrt(2 * pressure / 998.2)
    assert (flow, result.series["relief.vented_flow"][last].mean()) == approx([3 * area(0.05) * 0.08 * 4] * 2, rel=3e-3)


def falling_supply(valve, **run):
    supply = tank([(0, 50 + 1000 * 0.02**2), (0, 40)])
    main = pipe(1000, 0.3, k=1000 * 2 * G * AREA**2, wave_speed=1000)
    return textbook(
        supply=supply, valve=valve, main=main, top=tank(50), run={"duration": 10, "friction": "steady"} | run
    )


def test_a_perfect_check_valve_passes_nothing_back():
    assert results(falling_supply(CheckValve(diameter=0.3)), "valve")["flow_min_m3s"] == approx(0, abs=1e-9)


def test_a_check_valve_that_closes_late_lets_the_column_run_back():
    found = results(falling_supply(CheckValve(diameter=0.3, closing_time=2)), "valve", model="rigid")

    def rates(time, flow):
        return (10 - (1000 + (1 / (1 - time / 2) ** 2 - 1) / (2 * G * AREA**2)) * flow**2) / INERTANCE

    assert -found["flow_min_m3s"] == approx(integrate(rates, [0], 1.999).max(), rel=2e-3)


def test_a_valve_that_starts_shut_lets_the_column_gather_speed():
    case = textbook(
        high=tank(10),
        main=pipe(1000, 0.3, darcy=0.02),
        valve=Valve(diameter=0.3, k=0, opening=[(0, 0), (0, 1)]),
        low=tank(0),
        run={"duration": 60},
    )
    result, final = recipsim.run(case, model="rigid"), sqrt(10 / LOSS)
    assert result.series["main.flow"] == approx(final * np.tanh(result.time * 10 / (INERTANCE * final)), abs=1e-6)


def test_a_step_of_demand_and_a_burst_send_their_waves_both_ways():
    def drop(**junction):
        half = pipe(1000, 0.3, k=1, wave_speed=1000)
        return (
            50
            - results(
                textbook(a=tank(50), left=half, tap=Junction(**junction), right=half, b=tank(50), run={"duration": 1}),
                "tap",
            )["head_min_m"]
        )

    impedance = 1000 / (G * AREA) / 2
    assert drop(demand=[(0, 0), (0, 0.01)]) == approx(impedance * 0.01, rel=1e-3)
    burst = drop(burst=[(0, 0), (0, 5e-4)])
    assert burst == approx(impedance * 5e-4 * sqrt(2 * G * (50 - burst)), rel=1e-3)


@pytest.mark.parametrize(
    ("shape", "opening", "measured"),
    [(GATE, 0.5, 2.06), (GATE, 0.25, 17), (BUTTERFLY, 2 / 3, 3.91), (BUTTERFLY, 1 / 3, 118), (BALL, 1 - 30 / 82, 5.47)],
)
def test_valve_shapes_come_near_weisbachs_measurements(shape, opening, measured):
    assert valve_loss(shape, 0.0, opening) == approx(measured, rel=0.2)


def test_a_valves_own_characteristic():
    valve = Valve(diameter=0.3, k=10, opening=[(0, 0.75), (1, 0.25)], characteristic=[(0, 0), (0.5, 0.1), (1, 1)])
    flows = recipsim.run(textbook(high=tank(10), valve=valve, low=tank(0), run={"duration": 2})).series["valve.flow"]
    assert flows[[0, -1]] == approx(np.array([0.55, 0.05]) * AREA * sqrt(2 * G))


def test_a_trip_through_all_quadrants_agrees_with_an_independent_integration():
    angles = np.linspace(0, 2 * pi, 181)

    def suter(speed, flow):
        head = 1.3 * speed**2 - 0.3 * flow * abs(flow) * (2 if flow < 0 else 1)
        return head, 0.5 * speed * abs(speed) + 0.5 * (flow**2 if flow < 0 else flow * abs(speed))

    table = np.array([suter(-np.cos(angle), -np.sin(angle)) for angle in angles])
    quadrants = {"angle": [f"{angle} rad" for angle in angles], "head": list(table[:, 0]), "torque": list(table[:, 1])}
    rated = {"flow": 0.1, "head": "50 m", "efficiency": 0.8}
    pump = CentrifugalPump(rated=rated, quadrants=quadrants, speed="1450 rpm", inertia=6, trip=0, check_valve=False)
    case = textbook(
        sump=tank(0), pump=pump, main=pipe(1000, 0.3, darcy=0.02), top=tank(50 - LOSS * 0.01), run={"duration": 30}
    )
    found, slowing = results(case, model="rigid"), RHO_G * 0.1 * 50 / 0.8 / (6 * omega(1450) ** 2)

    def rates(_, state):
        head, torque = suter(state[1], state[0] / 0.1)
        return (50 * head - 50 + LOSS * (0.01 - state[0] * abs(state[0]))) / INERTANCE, -slowing * torque

    flow, speed = integrate(rates, (0.1, 1), 30)
    assert [found["flow_min_m3s"], found["speed_min_rpm"]] == approx([flow.min(), 1450 * speed.min()], rel=1e-3)


def test_two_pumps_lose_power_as_in_chaudhrys_example():
    rated = {"flow": 0.25, "head": "60 m", "efficiency": 0.84}
    pump = CentrifugalPump(rated=rated, speed="1100 rpm", inertia=16.85, trip=0, check_valve=False)
    found = recipsim.run(
        textbook(
            ["sump -> first -> header -> lower -> upper -> top", "sump -> second -> header"],
            sump=tank(0), first=pump, second=pump, header=Junction(), top=tank(59.034),
            run={"duration": 25, "friction": "steady"},
            lower=pipe(450, 0.75, darcy=0.01, wave_speed=900), upper=pipe(550, 0.75, darcy=0.012, wave_speed=1100),
        )
    ).summary["components"]  # fmt: skip
    assert (found["header"]["head_max_m"], found["first"]["speed_min_rpm"]) == approx((87.1, -1529), rel=0.04)
    assert found["header"]["head_min_m"] == approx(5.3, abs=0.5)


def test_a_pump_started_from_rest_reaches_its_operating_point():
    pump = parabola(50, 1e4, 0.07, speed=[(0, "0 rpm"), (2, "1450 rpm")])
    result = recipsim.run(
        textbook(sump=tank(0), pump=pump, main=resistor(5000), top=tank(20), run={"duration": 15}), model="rigid"
    )
    assert result.series["pump.flow"][[0, -1]] == approx([0, sqrt(30 / 1.5e4)], rel=1e-4)


def test_a_users_curve_joins_the_quadrants_without_a_jump():
    case = recipsim.load(
        CASES["centrifugal"], {"pump.inertia": 50, "pump.trip": 0, "run.duration": 0.01, "run.time_step": 1e-3}
    )
    result, steady = recipsim.run(case), results(case, model="steady")
    assert np.ptp(result.series["pump.outlet_head"]) < 0.01
    slowing = np.diff(result.series["pump.speed"])[0] / 1e-3 * pi / 30
    assert -slowing == approx(steady["shaft_power_w"] / omega(2900) / 50, rel=1e-3)


@pytest.mark.parametrize(
    ("kind", "rpm", "shut_off"),
    [(CentrifugalPump, 250, 1.288), (CentrifugalPump, 1470, 1.97), (CentrifugalPump, 2610, 2.75)],
)
def test_a_rated_point_takes_the_curve_of_its_specific_speed(kind, rpm, shut_off):
    pump = kind(rated={"flow": 0.1, "head": "4.64 m", "efficiency": 0.8}, speed=f"{rpm} rpm")
    case = textbook(sump=tank(0), pump=pump, top=tank(4.64))
    assert [results(case)[key] for key in ("flow_m3s", "efficiency")] == approx([0.1, 0.8])
    assert results(case.replace({"top.level": 99}))["head_m"] == approx(4.64 * shut_off, rel=2e-3)


@pytest.mark.parametrize("friction", ["steady", "quasi-steady", "unsteady"])
@pytest.mark.parametrize("name", [name for name, path in CASES.items() if "reciprocating" not in path.read_text()])
def test_with_no_event_every_example_holds_its_heads_for_a_minute(name, friction):
    case = recipsim.load(CASES[name])
    calm = {f"{part}.{key}": None for part, component in case.components.items() for key in component.events}
    case = case.replace(calm | {"run.duration": "1 min", "run.friction": friction, "run.model": "elastic"})
    found = recipsim.run(case).summary["components"]
    assert (
        max(
            found[link][f"{end}_head_max_m"] - found[link][f"{end}_head_min_m"]
            for link in case.network.ends
            for end in ("inlet", "outlet")
        )
        < 1e-3
    )


def test_a_small_change_of_an_input_makes_a_small_change_of_the_result():
    case = recipsim.load(CASES["valve-closure"])
    peaks = [results(case.replace({"main.length": 1200 + step}), "main")["head_max_m"] for step in range(4)]
    assert np.ptp(peaks) < 0.005 * peaks[0]


def test_a_pressure_above_the_rating_is_named():
    assert "main exceeds its rating" in warnings(recipsim.load(CASES["valve-closure"], {"main.rating": "10 bar"}))


def test_a_main_left_lying_flat_is_flagged_in_a_surge():
    assert "default elevation of top may hide separation" in warnings(cut_off(Vessel(gas_volume=1), 60))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"valve.opening": [["2 s", 1], ["1 s", 0]]}, r"\[valve\] opening: 1 s follows 2 s"),
        ({"valv.opening": 0}, r"there is no table \[valv\]"),
        ({"output.points": {"mian": ["3 m"]}}, 'Did you mean "main"'),
        ({"output.record": ["valv"]}, 'Did you mean "valve"'),
        ({"run.time_step": "1e-7 s"}, r"\[run\] time_step: .* grid points"),
        ({"run.duration": "1000 day"}, r"\[run\] duration or time_step: .* steps"),
    ],
)
def test_bad_requests_are_refused_with_their_place(changes, words):
    with pytest.raises(InputError, match=words):
        recipsim.run(recipsim.load(CASES["valve-closure"], changes))


@pytest.mark.parametrize(
    ("rpm", "lowest", "runaway", "backflow"),
    [(1100, 5.143, -1505.8, -0.260), (6340, 4.659, -9992, -0.394), (11250, 3.546, -18575, -0.449)],
)
def test_the_fitted_quadrants_stay_within_a_per_cent_of_the_tables(rpm, lowest, runaway, backflow):
    # The expected figures are those of the same trip with Wylie and Streeter's tables as the pump's own `quadrants`.
    pump = CentrifugalPump(
        rated={"flow": 0.25, "head": "60 m", "efficiency": 0.84}, speed=f"{rpm} rpm", inertia=16.85 * (1100 / rpm) ** 2,
        trip=0, check_valve=False, elevation=-100,
    )  # fmt: skip
    found = recipsim.run(
        textbook(
            ["sump -> first -> header -> lower -> upper -> top", "sump -> second -> header"],
            sump=tank(0, elevation=-100), first=pump, second=pump, header=Junction(elevation=-100),
            lower=pipe(450, 0.75, darcy=0.01, wave_speed=900), upper=pipe(550, 0.75, darcy=0.012, wave_speed=1100),
            top=tank(59.034, elevation=-100), run={"duration": 60, "friction": "steady"},
        )
    ).summary["components"]  # fmt: skip
    extremes = (60 - found["header"]["head_min_m"], found["first"]["speed_min_rpm"], found["first"]["flow_min_m3s"])
    assert extremes == approx((60 - lowest, runaway, backflow), rel=0.01)


@pytest.mark.parametrize("litres", [45, 50, 60])
def test_a_light_rotor_trips_against_a_small_vessel(litres):
    pump = CentrifugalPump(
        rated={"flow": 0.06, "head": "55 m", "efficiency": 0.78}, speed="1480 rpm", inertia=0.3, trip=1
    )
    parts = {"sump": tank(2), "pump": pump, "vessel": Vessel(gas_volume=litres / 1000)}
    main = pipe(1800, 0.25, darcy=0.018, wave_speed=1050)
    summary = recipsim.run(textbook(**parts, main=main, top=tank(48, elevation=30))).summary
    assert summary["components"]["pump"]["final_flow_m3s"] == approx(0, abs=1e-3)
    assert summary["solver"]["volume_balance_error"] == approx(0, abs=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_ordinary_trips_finish_with_their_volume_balanced(seed):
    """Air valves that hover at the atmosphere, and pumps that stand at shut-off behind a check valve."""
    draw = np.random.default_rng(seed).uniform
    flow, lift, length = 0.01 * 40 ** draw(), draw(15, 80), draw(500, 2000)
    bore, head = sqrt(flow / draw(0.8, 2) * 4 / pi), lift + length / 150
    rated = {"flow": flow, "head": f"{head} m", "efficiency": 0.8}
    parts = {
        "sump": tank(3),
        "suction": pipe(draw(10, 30), bore, roughness=1e-4, wave_speed=1000),
        "pump": CentrifugalPump(rated=rated, speed="1480 rpm", inertia=flow * head / 2, trip=1, check_valve=False),
        "check": CheckValve(diameter=bore, k=1.5, closing_time=draw(0.05, 0.3) * (seed % 2)),
        **({"vessel": Vessel(gas_volume=flow * draw(3, 10))} if seed % 4 < 2 else {}),
        "lower": pipe(length, bore, roughness=1e-4, wave_speed=1000),
        "summit": AirValve(inlet_diameter=bore / 4, outlet_diameter=bore / draw(10, 40), elevation=0.6 * lift),
        "upper": pipe(length / 2, bore, roughness=1e-4, wave_speed=1000),
        "top": tank(lift, elevation=lift - 3),
    }
    solver = recipsim.run(textbook(**parts, run={"duration": 40})).summary["solver"]
    assert solver["volume_balance_error"] == approx(0, abs=0.03)
