"""The sketch of a plant in elevation."""

from itertools import combinations

import numpy as np
import pytest
from builders import CASES
from pytest import approx

import recipsim
from recipsim.models.devices.base import model_of
from recipsim.system.preferred_units import display_for
from recipsim.system.registry import COMPONENT_TYPES
from recipsim.views.sketch.drawing import drawing_of
from recipsim.views.sketch.parts import plant_of
from recipsim.views.sketch.shapes import SHAPES


def drawn(name, changes=None, *, is_run=True):
    case = recipsim.load(CASES[name], changes)
    show = display_for(case)
    drawing = drawing_of(plant_of(case, show), show, recipsim.run(case) if is_run else None)
    return drawing, {symbol.name: symbol for symbol in drawing.symbols}


def height_at(drawing, y):
    """As a reader takes it from the scale."""
    ticks = sorted((one.place[1], float(one.text.split()[0])) for one in drawing.words if one.anchor == "end")
    return np.polyval(np.polyfit(*np.transpose(ticks), 1), y)


def overlap(one, other):
    return min(one.right, other.right) > max(one.left, other.left) and min(one.bottom, other.bottom) > max(
        one.top, other.top
    )


def test_each_device_has_a_symbol_of_its_own():
    assert {model_of(kind).symbol for kind in COMPONENT_TYPES.values()} <= {*SHAPES, "tank", "pipe"} - {"device"}


def test_the_plant_and_its_grade_line_read_true_on_the_scale():
    drawing, symbols = drawn("parallel-pumps")
    heights = [height_at(drawing, symbols[name].place[1]) for name in ("header", "tee", "village", "north")]
    assert heights == approx([0, 12, 8, 28], abs=0.05)
    ends = [height_at(drawing, line.points[-1][1]) for line in drawing.lines if line.style == "grade"]
    for level in (32, 26):
        assert approx(level, abs=0.05) in ends


def test_pumps_in_parallel_stand_one_below_the_other_and_the_key_says_so():
    drawing, symbols = drawn("parallel-pumps", is_run=False)
    assert symbols["small"].place[0] == approx(symbols["large"].place[0])
    assert symbols["small"].box.top > symbols["large"].box.bottom
    assert any("lowered" in one.text for one in drawing.words)


def test_a_skid_keeps_its_shape_under_300_bar():
    drawing, symbols = drawn("triplex", {"receiver.pressure": "300 bar", "receiver.level": "16 ft"})
    assert symbols["pump"].place[1] - symbols["receiver"].place[1] > 50
    assert drawing.frame.bottom - drawing.frame.top < 350
    assert any(line.style == "break" for line in drawing.lines)
    top = min(y for line in drawing.lines if line.style == "highest" for _, y in line.points)
    assert top < min(symbol.box.top for symbol in symbols.values())


def test_a_low_head_beyond_the_break_stands_clear_of_it():
    drawing, symbols = drawn("mud-pump")
    edge = next(line for line in drawing.lines if line.style == "break").points[-1][1]
    suction = next(
        one for one in drawing.lines if one.style == "highest" and one.points[0][0] > symbols["charge"].place[0]
    )
    assert edge - suction.points[0][1] > 5


def test_no_highest_pressure_is_given_where_a_cavity_leaves_it_unknown():
    drawing, symbols = drawn("cavitating-pump")
    assert symbols["pump"].state == "separating"
    assert not any(one.text.startswith("max") for one in drawing.words)


@pytest.mark.parametrize("name", CASES)
def test_no_name_or_symbol_of_an_example_covers_another(name):
    drawing, _ = drawn(name, is_run=False)
    boxes = [(one.name, part.box) for one in drawing.symbols for part in (one, *one.words)]
    assert not [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if a != b and overlap(one, other)]
