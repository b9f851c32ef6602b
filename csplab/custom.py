"""All that a consistency of your own needs. docs/adding-an-algorithm.md shows how, and lists the
members of these classes that are public.
"""

from csplab.consistency.arc.ac3 import Ac3
from csplab.consistency.registry import register
from csplab.consistency.singleton.custom import ValueConsistency
from csplab.engine.native import Ints
from csplab.engine.network import Network
from csplab.harness.checks import check
from csplab.harness.plain import PlainNetwork

__all__ = ["Ac3", "Ints", "Network", "PlainNetwork", "ValueConsistency", "check", "register"]
