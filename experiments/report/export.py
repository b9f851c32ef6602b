"""Draws a study from the store into the outputs folder, and keeps report.html whole."""

import contextlib
import functools
import hashlib
import io
import json
import tempfile
import warnings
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
from csplab.experiments.report.formats import as_csv, as_latex, readable, without_repeats
from csplab.experiments.report.page import Section, page, section
from csplab.experiments.report.receipts import REPORT, Receipt, Summary
from csplab.experiments.tracking.clients import cause_of
from csplab.experiments.tracking.results import Contents, StoredCell, StoredSweep
from csplab.experiments.tracking.store import Store, lock_in
from csplab.formats.files import write_bytes

_PICTURES = {"png": 130, "pdf": 300}
_DETAILS = "runs", "ranking", "pairs", "claims"


def read(name: str, contents: Contents, run_id: str = "") -> tuple[StoredSweep, Results] | None:
    """A sweep with a finished cell: the one given, or else the latest."""
    for sweep in contents.sweeps:
        if run_id in ("", sweep.run_id) and (manifest := sweep.manifest):
            cells = contents.valid_for(manifest)
            is_done = functools.partial(_is_done, cells)
            if any(map(is_done, manifest.places)):
                others = [each.manifest for each in contents.sweeps if each is not sweep]
                manifest = accumulated(manifest, filter(None, others), is_done)
                return sweep, Results(name, manifest, cells)
    return None


def _is_done(cells: dict[str, list[StoredCell]], place: Place) -> bool:
    limit = place.settings.get("memory_limit")
    return any(run.is_done_within(limit) for run in cells.get(place.key, []))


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


def _attach(store: Store, run_id: str, files: dict[str, bytes]) -> bool:
    """Artifacts are only copies, so a failure here is a warning. It gives whether all went well."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            for path, content in files.items():
                write_bytes(Path(folder, path), content)
            store.attach(run_id, Path(folder))
    except Exception as error:  # each kind of artifact store has errors of its own
        what = "the figure and tables could not be uploaded as artifacts"
        warnings.warn(f"{what}: {cause_of(error)}. They are in {store.folder}", stacklevel=1)
        return False
    return True


def _summary(study: Analysed) -> Summary:
    shown = {part: [list(t.columns), *without_repeats(t)] for part, t in study.overviews.items()}
    findings = [[each.verdict, each.claim, each.evidence] for each in study.findings]
    return Summary(study.results.name, shown, findings, study.disagreements)


def export(
    store: Store, name: str, experiment: str, contents: Contents | None = None, run_id: str = ""
) -> Receipt | None:
    """None if there is no finished cell. Only its own command changes a sweep on a server."""
    if Path(name).name != name or name == "..":
        raise InputError(f"the experiment {name!r} has a name that cannot be a file's")
    if not (found := read(name, contents or Contents(store, experiment), run_id)):
        return None
    sweep, study = found[0], Analysed.of(found[1])
    files = _files(study)
    own = section(study, sweep, files[f"figures/{name}.png"])
    kept = _section_file(store, experiment).relative_to(store.folder)
    written = files | {str(kept): json.dumps(asdict(own)).encode()}
    with _writing():
        for path, content in written.items():
            write_bytes(store.folder / path, content)
        possible = {f"tables/{name}/{each}.{end}" for each in _DETAILS for end in ("csv", "tex")}
        for path in possible - files.keys():  # an earlier sweep's
            (store.folder / path).unlink(missing_ok=True)
    is_ours = bool(run_id or store.is_local)
    is_attached = is_ours and _attach(store, sweep.run_id, files | {REPORT: page([own])})
    hashes = {path: hashlib.sha256(content).hexdigest() for path, content in written.items()}
    return Receipt(_summary(study), hashes, is_attached)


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
