"""A sweep's recipe: the config and the source files from which it can be run again."""

from dataclasses import dataclass, field
from typing import Any

PRESETS, CHOICES, PLUGINS = "presets", "configs", "plugins"  # the folders of a recipe's files
# These keys choose where a sweep runs and logs, so a recipe's config never has them.
OF_THE_MACHINE = "output", "tracking_uri", "scheduler"


@dataclass(frozen=True)
class Origin:
    """Where the command found its configs. It means nothing on another machine."""

    directory: str  # the working directory, from the outputs folder
    overrides: list[str]  # which name this sweep's preset alone
    folders: list[str]
    config_path: str | None
    config_name: str | None
    paths: dict[str, str]  # of the recipe's presets; one of csplab's own has only its name


@dataclass(frozen=True)
class Recipe:
    config: dict[str, Any]  # resolved, with the scale and the single settings laid over the preset
    axes: list[str] = field(default_factory=list)  # the overrides that the config does not have
    environment: dict[str, str] = field(default_factory=dict)  # from `hydra.job.env_set`
    files: dict[str, str] = field(default_factory=dict)  # the text of each, by a relative path
    plugins: list[str] = field(default_factory=list)  # those of the files that --plugin named
    packages: dict[str, str] = field(default_factory=dict)  # versions of what plugins imported
    git: dict[str, str] = field(default_factory=dict)  # of the user's own repository
    origin: Origin | None = None

    def __post_init__(self) -> None:
        if isinstance(self.origin, dict):  # as it comes from JSON
            object.__setattr__(self, "origin", Origin(**self.origin))
