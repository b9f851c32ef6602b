"""Adds the cells of earlier sweeps to the latest."""

from collections.abc import Collection

from csplab.experiments.places import Manifest, Place
from csplab.experiments.tracking.results import StoredStudy, StoredSweep


def _context(place: Place, axes: Collection[str]) -> str:
    free = {*axes, "memory_limit"}
    fixed = [
        each
        for each in place.settings.items()
        if free.isdisjoint([each[0], each[0].partition(".")[0]])
    ]
    return repr((place.part, sorted(fixed), "instance.file" in place.settings and place.network))


def _mean_the_same(first: Place, second: Place) -> bool:
    """Whether an algorithm's name stands for the same definition in both."""
    keys = (first.settings.keys() | second.settings.keys()) - {*first.axes, *second.axes}
    own = [key for key in keys if key.startswith("algorithm.")]
    return first.algorithm_code == second.algorithm_code and all(
        first.settings.get(key) == second.settings.get(key) for key in own
    )


def accumulated(
    study: StoredStudy, sweep: StoredSweep, axes: Collection[str]
) -> list[tuple[StoredSweep, Place]]:
    """A sweep's cells, and those of earlier sweeps that differ only along the axes."""
    assert sweep.manifest
    latest, found = sweep.manifest, [(sweep, each) for each in sweep.manifest.places]
    if not axes:
        return found
    imports = dict(latest.imports)

    def is_compatible(manifest: Manifest) -> bool:
        """Whether its code, and each file that its plugins loaded, is the newest version so far."""
        loaded = manifest.imports.items()
        return manifest.code == latest.code and all(
            imports.setdefault(k, v) == v for k, v in loaded
        )

    keys = {(each.part, each.key) for each in latest.places}
    contexts = {_context(each, axes) for each in latest.places}
    meanings = {each.algorithm: each for each in latest.places}
    for other in study.sweeps[study.sweeps.index(sweep) + 1 :]:
        for each in (
            other.manifest.places if other.manifest and is_compatible(other.manifest) else []
        ):
            is_new = (each.part, each.key) not in keys and study.is_done(other, each)
            is_wanted = is_new and _context(each, axes) in contexts
            if is_wanted and _mean_the_same(meanings.setdefault(each.algorithm, each), each):
                found.append((other, each))
                keys.add((each.part, each.key))
    if len(found) > len(latest.places):
        numeric = [
            k for k in axes if all(type(p.settings.get(k)) in (int, float) for _, p in found)
        ]
        found.sort(key=lambda each: [each[1].settings[key] for key in numeric])
    return found
