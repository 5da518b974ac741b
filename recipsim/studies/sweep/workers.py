"""Where the batches run: in this process, on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice

from recipsim.errors import InputError, SolveError
from recipsim.formats.sweep_file import Batch
from recipsim.studies.ahead import core_count
from recipsim.studies.sweep.batches import Job, solve_batch


@contextmanager
def workforce(workers: int | None, scheduler: str | None) -> Iterator[tuple[Executor | None, int]]:
    """An executor, or None to work in this process, and how many batches it can run at once."""
    if scheduler:
        with _cluster(scheduler) as found:
            yield found
        return
    count = workers or core_count()
    if count == 1:
        yield None, 1
        return
    # A fork inherits the imports and the compiled kernels, which saves each worker a second and more.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(count, context, initializer=_die_quietly)
    try:
        # Starting the workers now keeps them from inheriting the open file and its lock.
        pool.submit(int).result()
        yield pool, count
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _die_quietly() -> None:
    """On Ctrl-C, or when the sweep itself is killed."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask. Install the extra: pip install ".[cluster]"', key="scheduler") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f'no scheduler answers at "{address}": {error}', key="scheduler") from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            raise InputError(
                f'the scheduler at "{address}" has no workers. Start some with: dask worker', key="scheduler"
            )
        yield client.get_executor(pure=False), threads


def finished_batches(
    executor: Executor | None, count: int, job: Job, spans: Iterator[tuple[int, int]]
) -> Iterator[Batch]:
    """Only a few batches are ever on their way, so memory does not grow with the sweep."""
    if executor is None:
        yield from (solve_batch(job, *span) for span in spans)
        return
    running: set[Future[Batch]] = set()
    try:
        while running := running | {
            executor.submit(solve_batch, job, *span) for span in islice(spans, 2 * count - len(running))
        }:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)
    except BrokenExecutor:
        raise SolveError("a worker died, perhaps for lack of memory. Run the sweep again to resume it.") from None
