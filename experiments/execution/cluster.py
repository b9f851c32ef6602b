"""Measures runs on the workers of a Dask scheduler. They need csplab, and no file of the sweep."""

import collections
import contextlib
import logging
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

from csplab.errors import InputError
from csplab.experiments.errors import JobError
from csplab.experiments.execution.monitor import Monitor
from csplab.experiments.execution.pool import Pool
from csplab.experiments.execution.runner import RunnerSettings
from csplab.experiments.execution.runs import Outcome, Run

_CONNECT_SECONDS = 10
_POLL_SECONDS = 2
_pools: dict[str, Pool] = {}  # on a worker, by sweep


def _perform(sweep: str, settings: RunnerSettings, run: Run) -> Outcome:
    return _pools.setdefault(sweep, Pool(settings)).perform(run)


def _end(sweep: str) -> None:
    """The closed pool stays, to refuse a run that is on its way."""
    _pools.setdefault(sweep, Pool(RunnerSettings())).close()


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("scheduler= needs Dask: install csplab with its extra `cluster`") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its faults reach us as exceptions
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with contextlib.closing(client):
        yield client


def _outcome(future: Any) -> Outcome:
    from distributed import KilledWorker

    if future.status == "cancelled":
        raise JobError("the Dask scheduler is lost, or has cancelled the runs")
    try:
        outcome: Outcome = future.result()
    except KilledWorker:
        return Outcome("killed", "each worker that tried it died")
    except Exception as error:
        return Outcome("error", f"on a Dask worker, {type(error).__name__}: {error}")
    return outcome


def run_on_dask(
    runs: Sequence[Run], monitor: Monitor, client: Any, settings: RunnerSettings, most: int
) -> None:
    """At most `most` runs are out at a time, and only a few for each thread: they carry files."""
    import distributed

    sweep, waiting, out = uuid.uuid4().hex, collections.deque(runs), dict[Any, Run]()
    had_workers = True
    try:
        while waiting or out:
            threads = sum(client.nthreads().values())
            if had_workers and not threads:
                monitor.remark("The scheduler has no worker. The sweep waits for one.")
            had_workers = threads > 0
            while waiting and len(out) < min(2 * threads + 1, most):
                monitor.started(run := waiting.popleft())
                key = f"csplab-{sweep}-{run.id}"
                out[client.submit(_perform, sweep, settings, run.packed(), key=key)] = run
            with client.as_current(), contextlib.suppress(TimeoutError, distributed.CancelledError):
                distributed.wait(list(out), _POLL_SECONDS, "FIRST_COMPLETED")
            for future in [each for each in out if each.done()]:
                run = out.pop(future)
                monitor.ended(run, _outcome(future).of(run))
    except OSError as error:
        raise JobError(f"the Dask scheduler is lost: {error}") from None
    finally:
        with contextlib.suppress(Exception):
            client.cancel(list(out))
            client.run(_end, sweep, on_error="ignore", callback_timeout=_CONNECT_SECONDS)
