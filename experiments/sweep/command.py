"""What one `csplab run` tells its Hydra plugins, beyond the config."""

import contextlib
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field

from hydra.core.config_loader import ConfigLoader
from omegaconf import DictConfig, OmegaConf
from rich.console import Console

from csplab.errors import InputError
from csplab.experiments.errors import without_passwords
from csplab.experiments.report.receipts import Summary
from csplab.experiments.studies.code import CodeIndex
from csplab.experiments.sweep.composition import Composition, for_each_preset
from csplab.experiments.sweep.overrides import is_hydras_own
from csplab.experiments.sweep.plan import Plan
from csplab.experiments.sweep.sources import Sources
from csplab.formats.files import write_bytes


@dataclass
class Command:
    sources: Sources
    overrides: Sequence[str]  # as they were typed
    places: tuple[list[str], str | None, str | None]  # --config-dir, -path and -name
    text: str = ""  # the whole command line, which reruns the study
    force: bool = False
    show: Callable[[Plan, Summary | None], object] = lambda *_: None  # called as each sweep ends
    console: Console = field(default_factory=lambda: Console(stderr=True))
    index: CodeIndex = field(default_factory=CodeIndex)
    cleanups: contextlib.ExitStack = field(default_factory=contextlib.ExitStack)
    unfinished: list[Callable[[], None]] = field(default_factory=list)  # for when Hydra returns
    failures: list[str] = field(default_factory=list)

    def say(self, text: str) -> None:
        with contextlib.suppress(OSError):
            self.console.print(text, markup=False, emoji=False, highlight=False, soft_wrap=True)

    def request(self, plan: Plan) -> str:
        """What a receipt must match beside the grid. A preset can change the note on its own."""
        return self.text + str(plan.config["note"])

    def plans(
        self, loader: ConfigLoader, arguments: Sequence[str], clock: DictConfig
    ) -> list[Plan]:
        """A plan for each preset, with the whole of its grid."""
        plans: dict[object, Plan] = {}
        for own in for_each_preset(arguments, loader):
            plan = Plan(composition := Composition(self.sources, loader, own, clock), self.index)
            plan.add(composition)
            if plans.setdefault((plan.name, plan.output), plan) is not plan:
                raise InputError(f"two presets would both have the name {plan.name}")
            for remark in plan.remarks:
                self.say(remark)
        return list(plans.values())

    def save_multirun(self, plan: Plan, config: DictConfig) -> None:
        saved = OmegaConf.to_container(config)
        assert isinstance(saved, dict)
        saved["hydra"]["overrides"]["task"] = [a for a in self.overrides if not is_hydras_own(a)]
        text = without_passwords(OmegaConf.to_yaml(saved))
        write_bytes(plan.composition.sweep_folder / "multirun.yaml", text.encode())


current: ContextVar[Command] = ContextVar("command")
