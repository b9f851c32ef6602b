"""Finds a local store's artifacts after its folder has been moved or copied.

MLflow keeps their absolute paths, and its client cannot change those.
"""

import os
import re
from pathlib import Path
from typing import Any

from mlflow.store.artifact.local_artifact_repo import LocalArtifactRepository

_FOLDER = "CSPLAB_SERVED_FOLDER"


def in_folder(folder: Path, uri: str) -> str:
    """Where a run's artifacts are if they came along with the store."""
    own = re.search(r"/artifacts/[^/]+/[0-9a-f]{32}/artifacts(/.*)?$", uri)
    return folder.as_uri() + own[0] if own else uri


class MovedArtifacts(LocalArtifactRepository):
    def __init__(self, artifact_uri: str, *others: Any, **options: Any) -> None:
        super().__init__(in_folder(Path(os.environ[_FOLDER]), artifact_uri), *others, **options)


def server_variables(folder: Path, site: Path) -> dict[str, str]:
    """Make `MovedArtifacts` an MLflow plugin, for one server only. `site` is an empty folder."""
    (metadata := site / "csplab_artifacts-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: csplab-artifacts\nVersion: 1\n")
    entry_point = f"[mlflow.artifact_repository]\nfile = {__name__}:MovedArtifacts\n"
    (metadata / "entry_points.txt").write_text(entry_point)
    path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    return {_FOLDER: str(folder), "PYTHONPATH": path}
