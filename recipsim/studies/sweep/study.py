"""Check a sweep, run what is left of it, and store each batch as it finishes."""

import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import product
from math import prod
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from recipsim.errors import InputError, SolveError, located
from recipsim.formats.output import PathLike
from recipsim.formats.sources import as_case
from recipsim.formats.sweep_file import load_sweep, sweep_writer
from recipsim.kernels.compiler import Flags
from recipsim.models.choice import choose_model
from recipsim.result import Progress, Sweep
from recipsim.studies.base.pace import Pace
from recipsim.studies.base.ranges import MOST_CASES, read_values
from recipsim.studies.base.variables import look_up, pinned_for
from recipsim.studies.sweep.batches import CaseSolver, Job
from recipsim.studies.sweep.workers import finished_batches, workforce
from recipsim.system.case import Case

# Long beside the cost of sending a batch, and little to lose if the sweep is stopped.
_BATCH_SECONDS = 1.0
# In cases. It bounds a batch if the one case that was timed was unusually quick.
_LARGEST_BATCH = 1000


def sweep(
    case: Case | PathLike,
    vary: Mapping[str, object],
    *,
    model: str | None = None,
    output: PathLike | None = None,
    result: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the values in `vary`, such as {"pump.speed": "20 rpm:60 rpm:21"}.

    With an `output`, a sweep that was interrupted resumes. `result` names the one that `plot` shows.
    """
    case = as_case(case)
    with located(file=case.source):
        if workers is not None and (workers < 1 or scheduler):
            raise InputError("give a count of at least 1, or a scheduler, which has its own.", key="workers")
        values = {key: read_values(key, given) for key, given in vary.items()}
        count = prod(map(len, values.values()))
        if not values or count > MOST_CASES:
            raise InputError(f"a sweep needs a key to vary, and at most {MOST_CASES:,} cases. This has {count:,}.")
        job = Job(
            pinned_for(case, values), values, model and choose_model(case, model), result or _usual_result(case, model)
        )
        seconds = _try_out(job, count)
    with ExitStack() as stack:
        target = Path(output or Path(stack.enter_context(TemporaryDirectory()), "sweep.h5"))
        with (
            workforce(job, workers, scheduler) as force,
            sweep_writer(target, case, values, job.model, job.shown) as writer,
        ):
            spans = _spans(writer.pending(), seconds, force.width if force else 1)
            pace = Pace(progress, "Fewer values to vary would shorten it.")
            for batch in finished_batches(force, job, spans):
                writer.store(batch)
                pace("Sweeping", writer.done / count)
        # As with a run, only a case that is stored is tied to its model.
        found = load_sweep(target) if output else replace(load_sweep(target, is_eager=True), case=case)
    unsaid = [note for note in case.notes if not any(note in text for text in found.summary["warnings"])]
    found.summary["warnings"][:0] = unsaid
    return found


def _usual_result(case: Case, model: str | None) -> str:
    pumps = list(case.rotodynamic_pumps)
    return f"{pumps[0]}.flow_m3s" if pumps and choose_model(case, model) == "steady" else "separation.margin_m"


def _try_out(job: Job, count: int) -> float:
    """Refuse keys or a result that no case can have, warm the kernels, and return the time of one case."""
    refusal, solver = None, CaseSolver(job)
    corners = (
        {values[0], values[len(values) // 2], values[-1]} for values in (range(len(one)) for one in job.values.values())
    )
    for places in list(product(*map(sorted, corners)))[:81]:
        index = int(np.ravel_multi_index(places, [len(values) for values in job.values.values()]))
        try:
            solver.case_at(index)
        except InputError as error:
            refusal = refusal or error
            continue
        start = time.perf_counter()
        # The sweep runs this case again, and stores why it has no answer.
        with suppress(InputError, SolveError):
            summary = solver.summary(index)
            break
        return _BATCH_SECONDS
    else:
        raise refusal or InputError("no case of this sweep is valid.")
    look_up(summary, job.shown)
    if time.perf_counter() - start > 2 * _BATCH_SECONDS or count == 1:
        return _BATCH_SECONDS
    start = time.perf_counter()
    solver.summary(index)
    return time.perf_counter() - start


def _spans(pending: Flags, seconds_a_case: float, width: int) -> Iterator[tuple[int, int]]:
    """Batches shrink towards the end, so that the workers finish together."""
    left, most = int(pending.sum()), min(max(int(_BATCH_SECONDS / seconds_a_case), 1), _LARGEST_BATCH)
    least = max(min(most // 16, left // (8 * width)), 1)
    edges = np.flatnonzero(np.diff(pending, prepend=False, append=False)).tolist()
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        while size := min(max(left // (3 * width), least), most, last - first):
            yield first, first + size
            first, left = first + size, left - size
