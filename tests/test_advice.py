"""A refusal names the true remedy, and a warning is given where it matters and nowhere else."""

import pytest
from builders import pipe, piston, tank, textbook

import recipsim
from recipsim import InputError, Vessel


def test_a_vessel_with_a_neck_is_sized_though_it_cannot_be_run_without_a_size():
    vessel = Vessel(neck_diameter=0.1, k_in=1, k_out=1)
    case = textbook(sump=tank(5), pump=piston(rpm=60), vessel=vessel, main=pipe(50, 0.05, k=3), top=tank(30))
    assert recipsim.size(case, pulsation="5 %").summary["study"]["reached"]["pulsation"] == pytest.approx(0.05, 0.02)
    with pytest.raises(InputError, match="find it with recipsim size"):
        recipsim.run(case, model="rigid")
