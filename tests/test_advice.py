"""A refusal names the true remedy, and a warning is given where it matters and nowhere else."""

import pytest
from builders import parabola, pipe, piston, tank, textbook, warnings

import recipsim
from recipsim import InputError, Vessel


def test_a_vessel_with_a_neck_is_sized_though_it_cannot_be_run_without_a_size():
    vessel = Vessel(neck_diameter=0.1, k_in=1, k_out=1)
    case = textbook(sump=tank(5), pump=piston(rpm=60), vessel=vessel, main=pipe(50, 0.05, k=3), top=tank(30))
    assert recipsim.size(case, pulsation="5 %").summary["study"]["reached"]["pulsation"] == pytest.approx(0.05, 0.02)
    with pytest.raises(InputError, match="find it with recipsim size"):
        recipsim.run(case, model="rigid")


@pytest.mark.parametrize(
    ("layout", "other"),
    [
        ("sump -> other -> suction -> pump -> top", parabola(30, 1e4, 0.05)),
        (["sump -> suction -> pump -> top", "sump -> other -> top"], piston()),
    ],
    ids=["a charge pump", "two pumps"],
)
def test_a_layout_that_ideal_cannot_take_is_sent_to_a_model_that_can(layout, other):
    case = textbook(layout, sump=tank(2), other=other, suction=pipe(3, 0.1), pump=piston(), top=tank(60))
    with pytest.raises(InputError, match="--model elastic"):
        recipsim.run(case)
    assert recipsim.run(case, model="elastic").summary["components"]["pump"]["slip"] == pytest.approx(0, abs=1e-3)


def test_a_run_warns_only_of_its_own_speed():
    """At its limit of 50 rpm the column would coast through both valves. At 5 rpm it does not."""
    case = textbook(sump=tank(0), suction=pipe(28, 0.1), pump=piston(rpm=5), top=tank(1))
    assert warnings(case) == ""
    assert "coast" in " ".join(recipsim.separation_speed(case).summary["warnings"])


@pytest.mark.parametrize("model", ["ideal", "rigid"])
@pytest.mark.parametrize("pieces", [1, 5])
@pytest.mark.parametrize(("length", "is_long"), [(45, False), (55, True)])
def test_a_rigid_column_is_doubted_past_a_tenth_of_a_wavelength(model, pieces, length, is_long):
    """A single-acting pump's last strong harmonic is its second. At 60 rpm and 1000 m/s, that is 500 m long."""
    pipes = {f"main{piece}": pipe(length / pieces, 0.2, darcy=0.02, wave_speed=1000) for piece in range(pieces)}
    said = warnings(textbook(sump=tank(0), pump=piston(rpm=60), **pipes, top=tank(100)), model=model)
    assert ("wavelength" in said and "elastic model" in said) == is_long


@pytest.mark.parametrize(("gas", "is_felt"), [(None, False), (0.5, False), (0.005, True)])
def test_only_a_small_vessel_lets_waves_into_the_line_behind_it(gas, is_felt):
    parts = {"vessel": Vessel(gas_volume=gas), "main": pipe(300, 0.1, darcy=0.02, wave_speed=1000)}
    case = textbook(sump=tank(0), pump=piston(rpm=60), **parts, top=tank(100))
    assert ("wavelength" in warnings(case, model="rigid")) == is_felt
