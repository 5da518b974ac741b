"""Streaming, stopping, failing and checking a run in time."""

import numpy as np
import pytest
from builders import CASES, pipe, piston, tank, textbook

import recipsim
from recipsim import InputError, Valve

LONG = recipsim.load(CASES["valve-closure"], {"run.duration": "400 s", "output.interval": "0.01 s"})


def test_a_large_result_is_streamed_in_blocks_and_read_when_asked_for(tmp_path):
    stored, in_memory = recipsim.run(LONG, output=tmp_path / "run.h5"), recipsim.run(LONG)
    assert not isinstance(stored.series, dict)
    np.testing.assert_equal((stored.time, dict(stored.series)), (in_memory.time, dict(in_memory.series)))
    assert np.diff(stored.time) == pytest.approx(stored.time[1])
    recipsim.run(CASES["simplex"], output=tmp_path / "run.h5")
    with pytest.raises(InputError, match="replaced"):
        stored.series["main.flow"]


def test_ctrl_c_leaves_a_readable_file_and_spares_an_earlier_result(tmp_path):
    def interrupt(_doing, share):
        if share > 0.3:
            raise KeyboardInterrupt

    recipsim.run(CASES["simplex"], output=tmp_path / "run.h5")
    with pytest.raises(KeyboardInterrupt):
        recipsim.run(LONG, output=tmp_path / "run.h5", progress=interrupt)
    [stopped] = tmp_path.glob("*.stopped.h5")
    partial = recipsim.load_result(stopped)
    assert (recipsim.load_result(tmp_path / "run.h5").complete, partial.complete) == (True, False)
    assert 120 < partial.time[-1] < 400
    assert recipsim.plot(partial).axes[0].get_title("left") == "Heads in time"


def test_a_run_with_no_answer_names_the_time_and_the_component(command):
    valve = Valve(diameter=0.1, k=1, opening=[(1.5, 1), (1.5, 0)])
    recipsim.save(textbook(sump=tank(0), pump=piston(), spool=pipe(1, 0.1), valve=valve, top=tank(5)), "case.toml")
    outcome = command("run", "case.toml", "--model", "rigid", "-o", "run.h5", "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert "after 1.50" in outcome.err
    assert '"pump"' in outcome.err or '"spool"' in outcome.err


def test_the_convergence_check_reports_the_change_at_half_the_step(command):
    coarse, fine = (
        command("run", CASES["valve-closure"], "--set", f"run.time_step={step} s", "--check-convergence", "--json").json
        for step in (0.2, 0.1)
    )
    change = fine["components"]["main"]["head_max_m"] - coarse["components"]["main"]["head_max_m"]
    assert change != 0
    assert coarse["solver"]["convergence"]["changes"]["main.head_max_m"] == pytest.approx(change)


def test_nothing_can_be_allocated_in_the_time_loop():
    from numba.core.errors import TypingError

    from recipsim.kernels.compiler import kernel

    with pytest.raises((TypingError, RuntimeError), match="NRT"):
        kernel(lambda: np.zeros(3).sum())()
