"""What each metric means: its unit, how seeds are combined, and what a time-out leaves known."""

from dataclasses import dataclass
from typing import Literal

from csplab.experiments.studies import spread_figures


@dataclass(frozen=True)
class Metric:
    name: str  # in tables
    label: str  # on axes
    # In a run that was cut short, what was measured is the value, or a bound on it.
    cut_short: Literal["exact", "least", "most"] = "exact"
    estimate: Literal["mean", "median", "share"] = "mean"
    is_cost: bool = False  # less is better, and algorithms are tested against each other


def _cost(name: str, label: str) -> Metric:
    return Metric(name, label, "least", is_cost=True)


def _share(name: str, label: str) -> Metric:
    return Metric(name, label, estimate="share")


METRICS = {
    "seconds": _cost("seconds", "CPU time (s)"),
    "refining_seconds": _cost("refining seconds", "CPU time of labelling alone (s)"),
    "checks": _cost("checks", "Constraint checks"),
    "list_checks": _cost("list checks", "List checks"),
    "revisions": _cost("revisions", "Revisions"),
    "nodes": _cost("nodes", "Nodes"),
    "backtracks": _cost("backtracks", "Backtracks"),
    "memory": _cost("MiB", "Memory of the run (MiB)"),
    "peak_memory": Metric("peak MiB", "Peak memory of the job (MiB)"),
    "par1": Metric("PAR1", "Time, at most the limit (s)"),
    "par2": Metric("PAR2", "PAR2 (s)"),
    "load_seconds": Metric("load seconds", "Time to load (s)"),
    "process_seconds": _cost("process seconds", "CPU time of the process (s)"),
    "process_memory": Metric("process MiB", "Peak memory of the process (MiB)"),
    "values": Metric("values", "Values left", "most"),
    "tuples": Metric("λ", "Allowed pairs left, λ", "most"),
    "removed": Metric("removed", "Values removed", "least"),
    "solutions": Metric("solutions", "Solutions", "least"),
    "objective": Metric("objective", "Best objective found"),
    "solved": _share("solved", "Share solved"),
    "found": _share("found", "Share with a solution found"),
    "soluble": _share("soluble", "Share soluble"),
    "refuted": _share("refuted", "Share refuted"),
    "triangles": Metric("K", "Triangles, K"),
    "graph_density": Metric("density", "Density of the constraint graph"),
    "predicted_tightness": Metric("predicted tightness", "Predicted transition"),
    "t_all": Metric("T_all", r"$T_{all}$ (share of pairs forbidden)", estimate="median"),
    "t_0": Metric("T_0", r"$T_0$ (share of pairs forbidden)", estimate="median"),
    "labels": Metric("labels", "Different labels"),
    "steps": Metric("steps", "Steps that add labels, k"),
    "separated": _share("separated", "Share separated"),
    "variables": Metric("variables", "Variables of the witness"),
    **{key: Metric(key.replace("_", " "), text) for key, text in spread_figures.METRICS.items()},
}
