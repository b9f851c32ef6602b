"""Counters of the work done, and the limits that end it."""

from csplab.engine.native import Signal, Struct

UNLIMITED = 2**63 - 1


class OutOfBudget(Exception):
    """Raised inside a kernel, so that no caller can mistake a stop for a wipe-out."""


class Budget(Struct):
    checks: int
    list_checks: int
    revisions: int
    nodes: int
    check_limit: int
    node_limit: int
    counts_inner_nodes: bool  # those of the searches that a consistency makes
    keeps_order: bool  # if so, no shortcut may reorder the work, since checks are counted
    stop: Signal

    def __init__(self, check_limit: int | None = None, node_limit: int | None = None) -> None:
        self.check_limit = UNLIMITED if check_limit is None else min(check_limit, UNLIMITED)
        self.node_limit = UNLIMITED if node_limit is None else min(node_limit, UNLIMITED)
        self.errors: list[BaseException] = []  # of the user's functions, which end the run

    def poll(self) -> None:
        """Every loop that can run for long calls this, at a point where the network is sound."""
        if self.stop:
            raise OutOfBudget

    def spend_check(self) -> None:
        if self.checks == self.check_limit or self.stop:
            raise OutOfBudget
        self.checks += 1

    def spend_node(self) -> None:
        if self.nodes == self.node_limit or self.stop:
            raise OutOfBudget
        self.nodes += 1
