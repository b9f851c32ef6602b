"""Draws a study from the store into the outputs folder, and keeps report.html whole."""

import contextlib
import io
import json
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from csplab.engine.native.cache import digest
from csplab.errors import InputError
from csplab.experiments.analysis import tables
from csplab.experiments.analysis.accumulation import accumulated
from csplab.experiments.analysis.results import Results
from csplab.experiments.errors import JobError
from csplab.experiments.figures import style
from csplab.experiments.figures.study import figure
from csplab.experiments.places import Place
from csplab.experiments.report.analysed import Analysed
from csplab.experiments.report.formats import as_csv, as_latex, readable
from csplab.experiments.report.page import Section, page, section
from csplab.experiments.tracking import results as stored
from csplab.experiments.tracking.results import StoredSweep
from csplab.experiments.tracking.store import Store, lock_in
from csplab.formats.files import write_bytes

REPORT = "report.html"
_PICTURES = {"png": 130, "pdf": 300}
_DETAILS = "runs", "ranking", "pairs", "claims"


def read(
    store: Store, name: str, experiment: str, run_id: str = ""
) -> tuple[StoredSweep, Results] | None:
    """A sweep with a finished cell: the one given, or else the latest."""
    sweeps, cells = stored.sweeps(store, experiment), stored.cells(store, experiment)

    def is_done(place: Place) -> bool:
        limit = place.settings.get("memory_limit")
        return any(run.is_done_within(limit) for run in cells.get(place.key, []))

    for sweep in [each for each in sweeps if run_id in ("", each.run_id)]:
        if (manifest := sweep.manifest()) and any(map(is_done, manifest.places)):
            others = filter(None, (each.manifest() for each in sweeps if each is not sweep))
            return sweep, Results(name, accumulated(manifest, others, is_done), cells)
    return None


def _files(study: Analysed) -> dict[str, bytes]:
    results, name, files = study.results, study.results.name, {}
    with style.theme():
        drawing = figure(results)
        for kind, dots_per_inch in _PICTURES.items():
            drawing.savefig(image := io.BytesIO(), format=kind, dpi=dots_per_inch)
            drawing.set_layout_engine("none")  # once is enough, and it is slow
            files[f"figures/{name}.{kind}"] = image.getvalue()
    files[f"tables/{name}.csv"] = as_csv(tables.summary(results))
    files[f"tables/{name}.tex"] = as_latex(study.overviews, are_overviews=True)
    details = tables.runs(results), study.ranking, study.pairs, pd.DataFrame(study.findings)
    for detail, table in zip(_DETAILS, details, strict=True):
        if not table.empty:
            files[f"tables/{name}/{detail}.csv"] = as_csv(table)
            if detail in ("ranking", "pairs"):
                files[f"tables/{name}/{detail}.tex"] = as_latex({"": readable(table)})
    return files


@contextlib.contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        advice = "`csplab figures` draws them once the folder, or a copy of it, can be written"
        raise JobError(f"{error}. The results are in the store, and {advice}") from None


def _section_file(store: Store, experiment: str) -> Path:
    server = b"" if store.is_local else store.uri.encode()
    return store.folder / ".report" / f"{digest([server, experiment.encode()])}.json"


def _attach(store: Store, run_id: str, files: dict[str, bytes]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for path, content in files.items():
            write_bytes(Path(folder, path), content)
        store.bring_artifacts_along()
        store.client.log_artifacts(run_id, folder)


def export(store: Store, name: str, experiment: str, run_id: str = "") -> Analysed | None:
    """None if there is no finished cell. Only its own command changes a sweep on a server."""
    if Path(name).name != name or name == "..":
        raise InputError(f"the experiment {name!r} has a name that cannot be a file's")
    if not (found := read(store, name, experiment, run_id)):
        return None
    sweep, study = found[0], Analysed.of(found[1])
    files = _files(study)
    own = section(study, sweep, files[f"figures/{name}.png"])
    with _writing():
        for path, content in files.items():
            write_bytes(store.folder / path, content)
        possible = {f"tables/{name}/{each}.{end}" for each in _DETAILS for end in ("csv", "tex")}
        for path in possible - files.keys():  # an earlier sweep's
            (store.folder / path).unlink(missing_ok=True)
        write_bytes(_section_file(store, experiment), json.dumps(asdict(own)).encode())
        if run_id or store.is_local:
            _attach(store, sweep.run_id, files | {REPORT: page([own])})
    return study


def write_report(store: Store) -> None:
    """From each study's section as it was last drawn."""

    def kept(experiment: str) -> Section | None:
        with contextlib.suppress(OSError, ValueError, TypeError):
            return Section(**json.loads(_section_file(store, experiment).read_bytes()))
        return None

    with _writing(), lock_in(store.folder, "report"):
        sections = []
        for name, experiment in store.experiments().items():
            found = kept(experiment)
            if not (found and found.name == name) and store.is_local:
                with contextlib.suppress(InputError):  # that study's own command has said why
                    found = kept(experiment) if export(store, name, experiment) else None
            sections += [found] if found else []
        write_bytes(store.folder / REPORT, page(sections))
