import numpy as np
import pytest
from builders import pipe, tank, textbook
from fluids.friction import Colebrook
from pytest import approx

from recipsim.kernels.friction import darcy_factor, head_loss
from recipsim.models.network.circuit import build_circuit


def resistance(**keys):
    return build_circuit(textbook(high=tank(1), pipe=pipe(1000, 0.3, **keys), low=tank(0))).resistances[0]


@pytest.mark.parametrize("roughness", [0, 1e-6, 1e-3, 0.05])
@pytest.mark.parametrize("reynolds", [4000, 1e5, 1e8])
def test_turbulent_factor_is_colebrooks(reynolds, roughness):
    assert darcy_factor(float(reynolds), float(roughness))[0] == approx(Colebrook(reynolds, roughness), rel=1e-11)


def test_loss_rises_without_a_jump_from_laminar_to_turbulent():
    link = resistance(roughness=1e-4)
    losses = np.array([head_loss(link, flow)[0] for flow in np.geomspace(1e-5, 1e-2, 7000)])
    assert ((losses[1:] / losses[:-1] > 1) & (losses[1:] / losses[:-1] < 1.003)).all()


@pytest.mark.parametrize("keys", [{"roughness": 1e-4, "k": 2}, {"hazen_williams": 120}, {"darcy": 0.02}])
@pytest.mark.parametrize("flow", [1e-4, -7e-4, 0.1])
def test_slope_is_the_derivative_of_the_loss(keys, flow):
    link, step = resistance(**keys), 1e-6 * abs(flow)
    difference = (head_loss(link, flow + step)[0] - head_loss(link, flow - step)[0]) / (2 * step)
    assert head_loss(link, flow)[1] == approx(difference, rel=1e-7)


def test_hazen_williams_agrees_with_its_velocity_form():
    slope = head_loss(resistance(hazen_williams=120), 0.1)[0] / 1000
    assert 0.849 * 120 * (0.3 / 4) ** 0.63 * slope**0.54 == approx(0.1 / (np.pi * 0.15**2), rel=2e-3)
