"""What each metric means: its unit, how seeds are combined, and what a time-out leaves known."""

from dataclasses import dataclass, replace
from typing import Literal

from csplab.experiments.studies import spread_figures


@dataclass(frozen=True)
class Metric:
    name: str  # in tables
    label: str  # on axes
    # In a run that was cut short, what was measured is the value, or a bound on it.
    cut_short: Literal["exact", "least", "most"] = "exact"
    estimate: Literal["mean", "median", "share"] = "mean"
    is_cost: bool = False  # algorithms are tested against each other
    best: Literal["least", "most", ""] = ""  # which value a table sets in bold
    is_time: bool = False  # values from different machines cannot be compared
    is_repeatable: bool = True  # a run gives the same value each time


def _cost(name: str, label: str) -> Metric:
    return Metric(name, label, "least", is_cost=True, best="least")


def _time(metric: Metric) -> Metric:
    return replace(metric, best="least", is_time=True, is_repeatable=False)


def _memory(metric: Metric) -> Metric:
    return replace(metric, best="least", is_repeatable=False)


def _share(name: str, label: str, best: Literal["most", ""] = "most") -> Metric:
    return Metric(name, label, estimate="share", best=best)


def _tightness(name: str) -> Metric:
    return Metric(name, f"{name} (share of pairs forbidden)", estimate="median", best="least")


METRICS = {
    "seconds": _time(_cost("seconds", "CPU time (s)")),
    "refining_seconds": _time(_cost("refining seconds", "CPU time of labelling alone (s)")),
    "checks": _cost("checks", "Constraint checks"),
    "list_checks": _cost("list checks", "List checks"),
    "revisions": _cost("revisions", "Revisions"),
    "nodes": _cost("nodes", "Nodes"),
    "backtracks": _cost("backtracks", "Backtracks"),
    "memory": _memory(_cost("MiB", "Memory of the run (MiB)")),
    "peak_memory": _memory(Metric("peak MiB", "Peak memory of the job (MiB)")),
    "par1": _time(Metric("PAR1", "Time, at most the limit (s)")),
    "par2": _time(Metric("PAR2", "PAR2 (s)")),
    "load_seconds": _time(Metric("load seconds", "Time to load (s)")),
    "process_seconds": _time(_cost("process seconds", "CPU time of the process (s)")),
    "process_memory": _memory(Metric("process MiB", "Peak memory of the process (MiB)")),
    "values": Metric("values", "Values left", "most", best="least"),
    "tuples": Metric("λ", "Allowed pairs left, λ", "most", best="least"),
    "removed": Metric("removed", "Values removed", "least", best="most"),
    "solutions": Metric("solutions", "Solutions", "least"),
    "objective": Metric("objective", "Best objective found"),
    "solved": _share("solved", "Share solved"),
    "found": _share("found", "Share with a solution found"),
    "soluble": _share("soluble", "Share soluble", ""),
    "refuted": _share("refuted", "Share refuted"),
    "triangles": Metric("K", "Triangles, K"),
    "graph_density": Metric("density", "Density of the constraint graph"),
    "predicted_tightness": Metric("predicted tightness", "Predicted transition"),
    "t_all": _tightness("T_all"),
    "t_0": _tightness("T_0"),
    "labels": Metric("labels", "Different labels"),
    "steps": Metric("steps", "Steps that add labels, k"),
    "separated": _share("separated", "Share separated", ""),
    "variables": Metric("variables", "Variables of the witness"),
    **{key: Metric(key.replace("_", " "), text) for key, text in spread_figures.METRICS.items()},
}


def metric_named(name: str) -> Metric:
    """A column that the user has added to a frame is a metric with a mean."""
    return METRICS.get(name) or Metric(name, name)
