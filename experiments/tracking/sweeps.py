"""A sweep's own run: it is started or taken up again, and never left RUNNING."""

import contextlib
import json
import platform
import time
from collections.abc import Iterator
from dataclasses import asdict

from filelock import Timeout

from csplab.engine.native.cache import digest
from csplab.experiments.errors import JobError
from csplab.experiments.places import Manifest
from csplab.experiments.provenance import code_tags, environment_tags
from csplab.experiments.tracking import tags
from csplab.experiments.tracking.clients import store_errors, without_passwords
from csplab.experiments.tracking.results import StoredSweep, sweeps
from csplab.experiments.tracking.runs import parameters_of, tags_of
from csplab.experiments.tracking.store import Store, lock_in


def _owner(store: Store) -> str:
    return digest([platform.node().encode(), bytes(store.folder)])


def _is_at_work(store: Store, sweep: StoredSweep) -> bool:
    """A command holds its sweep's lock while it lives. Of one elsewhere, nothing is known."""
    if sweep.status != "RUNNING":
        return False
    if not store.is_local and sweep.tags.get(tags.OWNER) != _owner(store):
        return True
    try:
        with lock_in(store.folder, sweep.run_id).acquire(timeout=0):
            return False
    except Timeout:
        return True


def _close(store: Store, experiment: str, run_id: str, status: str) -> None:
    under_way = f"tags.`{tags.PARENT}` = '{run_id}' and attributes.status = 'RUNNING'"
    for run in list(store.runs(experiment, under_way)):
        store.client.set_terminated(run.info.run_id, "KILLED")
    store.client.set_terminated(run_id, status)


def close_abandoned(store: Store, experiment: str) -> list[StoredSweep]:
    """Mark what a killed command has left RUNNING. It gives the sweeps that are at work."""
    at_work = []
    for sweep in sweeps(store, experiment):
        if _is_at_work(store, sweep):
            at_work.append(sweep)
        elif sweep.status == "RUNNING":
            _close(store, experiment, sweep.run_id, "KILLED")
    return at_work


def _grid(manifest: Manifest) -> dict[str, str]:
    axes: dict[str, dict[str, None]] = {}
    for place in manifest.places:
        for key, value in place.settings.items():
            axes.setdefault(key, {})[str(value)] = None
    listed = {key: ",".join(values) for key, values in axes.items()}
    return listed | {"cells": str(len(manifest.places)), "scale": manifest.about["scale"]}


def _view(manifest: Manifest) -> str:
    """The dashboard cuts names short and shows no metric, unless a saved view says otherwise."""
    table = manifest.report.get("table") or "seconds"
    metrics = [*([table] if isinstance(table, str) else table), "peak_memory"]
    columns = [f"tags.`{each}`" for each in ("algorithm", "instance", tags.OUTCOME)]
    columns += [f"metrics.`{each}`" for each in metrics]
    name = "attributes.`Run Name`"
    return json.dumps(
        {"selectedColumns": columns, "columnOrder": [name], "columnWidths": {name: 380}}
    )


class SweepRun:
    def __init__(self, store: Store, experiment: str) -> None:
        self.store, self.experiment = store, experiment
        self.run_id, self.status = "", "FAILED"

    def _start(self, name: str, manifest: Manifest, command: str, *, is_new: bool) -> str:
        client = self.store.client
        at_work = close_abandoned(self.store, self.experiment)
        latest = next(iter(sweeps(self.store, self.experiment)), None)
        own = {tags.OWNER: _owner(self.store), "command": without_passwords(command)}
        if latest and not is_new and latest not in at_work and latest.manifest() == manifest:
            client.log_batch(latest.run_id, tags=tags_of(own))
            client.update_run(latest.run_id, "RUNNING")
            return latest.run_id
        own |= {tags.ROLE: "sweep", **code_tags(), **environment_tags()}
        title = f"{time.strftime('%b %d %H:%M:%S')} {name} {manifest.about['scale']}"
        given = {each.key: each.value for each in tags_of(own)}
        run_id: str = client.create_run(self.experiment, None, given, title).info.run_id
        data = tags_of(tags.packed(asdict(manifest)))
        client.log_batch(run_id, params=parameters_of(_grid(manifest)), tags=data)
        view = f"mlflow.sharedViewState.{tags.VIEW}", _view(manifest)
        client.set_experiment_tag(self.experiment, *view)
        return run_id

    @contextlib.contextmanager
    def running(
        self, name: str, manifest: Manifest, command: str, *, is_new: bool
    ) -> Iterator[None]:
        """The same sweep as the latest goes on under that one's run, unless it must be new."""
        with contextlib.ExitStack() as locks:
            with lock_in(self.store.folder, "store"):
                self.run_id = self._start(name, manifest, command, is_new=is_new)
                locks.enter_context(lock_in(self.store.folder, self.run_id))
            try:
                yield
            except BaseException as error:
                status = "KILLED" if isinstance(error, KeyboardInterrupt) else self.status
                with contextlib.suppress(JobError), store_errors():  # or else the next sweep does
                    _close(self.store, self.experiment, self.run_id, status)
                raise
            _close(self.store, self.experiment, self.run_id, self.status)
