"""Which propagator `ac` gives each class of constraint."""

from collections.abc import Callable
from importlib import import_module

from cspbench.model import comparison, connection, constraints, counting, languages, packing
from cspbench.model.batches import Batch
from cspbench.model.constraints import Constraint
from cspbench.solver.network import Network
from cspbench.solver.propagators import constant
from cspbench.solver.propagators.terms import Definition

Post = Callable[[Network, Constraint, int], None]

# Each is `post(network, constraint, origin)`, by name: a run loads only the compiled modules that its instance needs.
POSTS: dict[type[Constraint], str] = {
    constraints.Extension: "tables.extension.post",
    constraints.Membership: "tables.membership.post",
    constraints.Function: "tables.function.post",
    constraints.Intension: "expressions.intension.post",
    constraints.Oversized: "expressions.oversized.post",
    Definition: "expressions.intension.post_definition",
    counting.Sum: "arithmetic.sum.post",
    counting.Knapsack: "arithmetic.knapsack.post",
    counting.Flow: "arithmetic.flow.post",
    comparison.Clause: "arithmetic.clause.post",
    comparison.AllDifferent: "comparison.all_different.post",
    comparison.AllDifferentMatrix: "comparison.all_different.post_matrix",
    comparison.AllDifferentLists: "comparison.all_different_lists.post",
    comparison.AllEqual: "comparison.all_equal.post",
    comparison.AllEqualLists: "comparison.all_equal_lists.post",
    comparison.Ordered: "comparison.ordered.post",
    comparison.Lex: "comparison.lex.post",
    comparison.Precedence: "comparison.precedence.post",
    comparison.DomainPrecedence: "comparison.domain_precedence.post",
    comparison.Instantiation: "comparison.instantiation.post",
    counting.Count: "counting.count.post",
    counting.NValues: "counting.n_values.post",
    counting.Cardinality: "counting.cardinality.post",
    connection.Minimum: "connection.extremum.post_value",
    connection.Maximum: "connection.extremum.post_value",
    connection.MinimumArg: "connection.extremum.post_position",
    connection.MaximumArg: "connection.extremum.post_position",
    connection.IndexedMinimum: "connection.extremum.post_indexed",
    connection.IndexedMaximum: "connection.extremum.post_indexed",
    connection.Element: "connection.element.post",
    connection.ElementMatrix: "connection.element.post_matrix",
    connection.ReifiedElement: "connection.reified_element.post",
    connection.Channel: "connection.channel.post",
    connection.ChannelValue: "connection.channel_value.post",
    connection.Circuit: "connection.circuit.post",
    packing.NoOverlap: "packing.no_overlap.post",
    packing.Cumulative: "packing.cumulative.post",
    packing.BinPacking: "packing.bin_packing.post",
    languages.Regular: "languages.regular.post",
    languages.Mdd: "languages.regular.post",
}
_loaded: dict[type[Constraint], Post] = {}


def post(network: Network, constraint: Constraint, origin: int) -> None:
    (post_of(type(constraint)) if constraint.scope else constant.post)(network, constraint, origin)


def post_batch(network: Network, batch: Batch, origin: int) -> None:
    from cspbench.solver.propagators.expressions import batches

    batches.post(network, batch, origin)


def post_matrices(network: Network) -> None:
    from cspbench.solver.propagators.tables.bitwise import BitwiseArcs

    BitwiseArcs(network)


def post_of(kind: type[Constraint]) -> Post:
    if kind not in _loaded:
        module, _, function = POSTS[kind].rpartition(".")
        _loaded[kind] = getattr(import_module(f"{__package__}.{module}"), function)
    return _loaded[kind]
