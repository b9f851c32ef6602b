"""Adds the cells of earlier sweeps to the latest."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from csplab.experiments.analysis.layout import layout_of
from csplab.experiments.places import Manifest, Place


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
    latest: Manifest, earlier: Iterable[Manifest], is_done: Callable[[Place], bool]
) -> Manifest:
    """With the finished cells of earlier sweeps that differ only along `report.accumulate`."""
    if not (axes := layout_of(latest.report).accumulate):
        return latest
    imports = dict(latest.imports)

    def is_compatible(manifest: Manifest) -> bool:
        """Whether its code, and each file that its plugins loaded, is the newest version so far."""
        loaded = manifest.imports.items()
        return manifest.code == latest.code and all(
            imports.setdefault(k, v) == v for k, v in loaded
        )

    places, keys = list(latest.places), {(each.part, each.key) for each in latest.places}
    contexts, meanings = {_context(each, axes) for each in places}, {p.algorithm: p for p in places}
    for each in (p for manifest in earlier if is_compatible(manifest) for p in manifest.places):
        is_new = is_done(each) and (each.part, each.key) not in keys
        is_wanted = is_new and _context(each, axes) in contexts
        if is_wanted and _mean_the_same(meanings.setdefault(each.algorithm, each), each):
            places.append(each)
            keys.add((each.part, each.key))
    if len(places) > len(latest.places):
        numeric = [
            key for key in axes if all(type(p.settings.get(key)) in (int, float) for p in places)
        ]
        places.sort(key=lambda place: [place.settings[key] for key in numeric])
    return replace(latest, places=places)
