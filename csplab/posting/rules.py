"""Which function posts each kind of constraint."""

from collections.abc import Callable
from typing import Any

from csplab.model.constraints import Constraint, Intension
from csplab.model.globals.activities import PrecedenceGraph
from csplab.model.globals.base import Decomposed, Global
from csplab.model.globals.cardinality import Cardinality
from csplab.model.globals.comparison import (
    AllDifferent,
    AllDifferentLists,
    AllEqual,
    Lex,
    Ordered,
    Precedence,
)
from csplab.model.globals.encoded import Encoded
from csplab.model.globals.graphs import Channel, Circuit
from csplab.model.globals.isomorphism import Isomorphism
from csplab.model.globals.languages import Automaton
from csplab.model.globals.packing import BinPacking, Knapsack
from csplab.model.globals.scheduling import Cumulative, NoOverlap
from csplab.model.globals.spread import Spread
from csplab.model.matrices import Matrix
from csplab.model.predicates import Predicate
from csplab.model.tables import Table
from csplab.posting import comparison, counting, graphs, languages, packing, relations, scheduling
from csplab.posting.activities import post_precedence_graph
from csplab.posting.conditions import guards
from csplab.posting.flattening import Flattening
from csplab.posting.isomorphism import post_isomorphism
from csplab.posting.slides import post_encoded
from csplab.posting.spread import post_spread

_RULES: dict[type, Callable[[Flattening, Any], None]] = {
    AllDifferent: comparison.post_all_different,
    AllDifferentLists: comparison.post_all_different_lists,
    AllEqual: comparison.post_all_equal,
    Automaton: languages.post_automaton,
    BinPacking: packing.post_bin_packing,
    Cardinality: counting.post_cardinality,
    Channel: graphs.post_channel,
    Circuit: graphs.post_circuit,
    Cumulative: scheduling.post_cumulative,
    Decomposed: lambda flat, constraint: flat.require(constraint.test),
    Encoded: lambda flat, constraint: post_encoded(flat, constraint, post),
    Intension: relations.post_intension,
    Isomorphism: post_isomorphism,
    Knapsack: packing.post_knapsack,
    Lex: comparison.post_lex,
    Matrix: relations.post_matrix,
    NoOverlap: scheduling.post_no_overlap,
    Ordered: comparison.post_ordered,
    Precedence: comparison.post_precedence,
    PrecedenceGraph: post_precedence_graph,
    Predicate: relations.post_predicate,
    Spread: post_spread,
    Table: relations.post_table,
}


def post(flat: Flattening, constraint: Constraint) -> None:
    flat.origin = constraint
    if isinstance(constraint, Global):
        for guard in guards(*constraint.expressions()):
            flat.require(guard)
    next(_RULES[cls] for cls in type(constraint).__mro__ if cls in _RULES)(flat, constraint)
