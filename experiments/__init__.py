"""All that runs things: the command line, studies, sweeps, MLflow tracking and figures.

`run` and `results` give a study's runs as a data frame, which `plots` and `tables` take.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from csplab.experiments import plots, tables
    from csplab.experiments.api import results, run, sweeps

__all__ = ["plots", "results", "run", "sweeps", "tables"]


def __getattr__(name: str) -> Any:
    """pandas, seaborn and MLflow take seconds to import, which most commands must not wait for."""
    if name in ("plots", "tables"):
        return importlib.import_module(f"{__name__}.{name}")
    if name in __all__:
        return getattr(importlib.import_module(f"{__name__}.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
