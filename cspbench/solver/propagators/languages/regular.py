"""regular, as a chain of ternary tables over state variables (Quimper and Walsh, CP 2006).

The chain has no cycle, so it is arc consistent as a whole, and it accepts a fixed word exactly when the automaton
does, even where a nondeterministic one leaves states unfixed.
"""

import numpy as np
from numpy.typing import NDArray

from cspbench.model.constraints import Extension, Relation
from cspbench.model.languages import Automaton, Regular
from cspbench.model.variables import Domain
from cspbench.solver.network import Network
from cspbench.solver.propagators.terms import post_expression, variables_for

# A position's transitions, and the states that they lead to.
Layer = tuple[Relation, Domain]


def post(network: Network, constraint: Regular, origin: int) -> None:
    variables = variables_for(network, constraint.terms, origin)
    key = "layers", constraint.automaton, len(variables)
    layers = network.relations.shared(key, lambda: _layers(constraint.automaton, len(variables)))
    if layers is None:
        post_expression(network, 0, origin)
        return
    if len(set(variables)) < len(variables):
        network.inexact()
    state = network.new_variable(Domain.of([0]))
    for variable, (relation, targets) in zip(variables, layers, strict=True):
        following = network.new_variable(targets, listed=True)
        network.post_ac(Extension((state, variable, following), relation), origin)
        state = following


def _layers(automaton: Automaton, length: int) -> list[Layer] | None:
    """Only the transitions on some accepting path. None if no word is accepted.

    Each position numbers its states from 0, so layers of one shape are equal, and share their bitsets.
    """
    transitions = np.array(automaton.transitions, np.int64).reshape(-1, 3)
    transitions = transitions[transitions[:, 0].argsort(kind="stable")]
    # Of the states from which the rest of a word can be accepted; -1 for the others.
    numbers = np.full(automaton.states, -1)
    reachable, reached = _reachable(transitions, automaton, length)
    useful = np.intersect1d(reached, np.array(list(automaton.finals), np.int64))
    numbers[useful] = np.arange(len(useful))
    distinct: dict[bytes, Layer] = {}
    layers = []
    for candidates in reversed(reachable):
        rows = transitions[candidates]
        rows[:, 2] = numbers[rows[:, 2]]
        rows = rows[rows[:, 2] >= 0]
        target_count, numbers[useful] = len(useful), -1
        useful = _distinct(rows[:, 0])
        numbers[useful] = np.arange(len(useful))
        rows[:, 0] = numbers[rows[:, 0]]
        if (key := rows.tobytes()) not in distinct:
            distinct[key] = Relation(rows, positive=True), Domain.of(range(target_count))
        layers.append(distinct[key])
    return layers[::-1] if len(useful) else None


def _reachable(
    transitions: NDArray[np.int64], automaton: Automaton, length: int
) -> tuple[list[NDArray[np.int64]], NDArray[np.int64]]:
    """Per position, the rows of the transitions that can be taken there; and the states in which a word can end."""
    # A state's transitions lie side by side, so a position costs its own number of them, not the automaton's.
    starts = transitions[:, 0].searchsorted(np.arange(automaton.states + 1))
    ends, fan_outs = starts[1:], np.diff(starts)
    reached = np.array([automaton.start])
    reachable = []
    for _ in range(length):
        counts = fan_outs[reached]
        rows = (ends[reached] - counts.cumsum()).repeat(counts)
        reachable.append(rows + np.arange(len(rows)))
        reached = _distinct(transitions[reachable[-1], 2])
    return reachable, reached


def _distinct(states: NDArray[np.int64]) -> NDArray[np.int64]:
    """In increasing order. A diagram has many small layers, on which np.unique takes several times as long."""
    return np.array(sorted(set(states.tolist())), np.int64)
