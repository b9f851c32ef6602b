"""Frames of runs that are made up, for tests of what is done with a frame."""

from csplab.experiments.analysis.frames import read_frame
from csplab.experiments.execution.runs import Outcome
from csplab.experiments.places import Manifest, Place
from csplab.experiments.tracking.results import StoredCell, StoredStudy, StoredSweep

LIMIT = 10


def outcome(run):
    """A number is a time, and None is a time-out. A dict has a record's fields, or `machine`."""
    if not isinstance(run, dict):
        run = {"seconds": run} if run else {"solved": 0, "status": "unknown", "seconds": LIMIT}
    record = {"solved": 1, "status": "sat"} | run
    return Outcome("finished", record=record, peak_memory=100, machine=record.pop("machine", "A"))


def stored_study(manifests, cells=None):
    """The newest manifest comes first. By default, every run has taken a second."""
    if cells is None:
        places = [place for each in manifests for place in each.places]
        cells = {p.key: [StoredCell(runs={s: outcome(1) for s in p.seeds})] for p in places}
    sweeps = [StoredSweep(f"sweep{i}", manifest=each) for i, each in enumerate(manifests)]
    return StoredStudy(sweeps, cells)


def frame_of(runs, stand_ins=(), closure=None, labels=None, **report):
    """`runs[algorithm][n]` lists a cell's runs, or says how it failed."""
    places, stored = [], {}
    for algorithm, cells in runs.items():
        for n, cell in cells.items():
            key, is_done = f"{algorithm}{n}", isinstance(cell, list)
            settings = {"study.kind": "search", "instance.n": n, "time_limit": LIMIT}
            settings["seeds"] = len(cell) if is_done else 1
            own = [], [], n in stand_ins, False, str(n), str(n), closure, ""
            label = (labels or {}).get(algorithm, "")
            places.append(Place(key, "", f"p{n}", algorithm, label, settings, *own))
            outcomes = dict(enumerate(map(outcome, cell))) if is_done else {}
            stored[key] = [StoredCell(outcome="finished" if is_done else cell, runs=outcomes)]
    return read_frame(
        "study", stored_study([Manifest("", places, {"replaced": []}, report)], stored)
    )
