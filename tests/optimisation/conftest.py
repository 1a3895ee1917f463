import pytest

from cspbench.solver.relaxation import bounding, highs, solving
from cspbench.solver.search import lns, shares, turns


@pytest.fixture
def eager(monkeypatch):
    """Small instances would be solved before a second search had a turn."""
    monkeypatch.setattr(shares, "_SHORTEST_TURN", 60)
    monkeypatch.setattr(turns, "_LNS_SET_UP", 0)
    monkeypatch.setattr(shares, "_LEAST_LNS", 20)
    monkeypatch.setattr(shares, "_MOST_LNS", 40)
    monkeypatch.setattr(turns, "_RELAXATION_SET_UP", 0)
    monkeypatch.setattr(turns, "_REFUTATION_SET_UP", 0)
    monkeypatch.setattr(bounding, "_WORTHWHILE", 0)
    monkeypatch.setattr(lns, "_STUCK", 1)
    # A process for each of so many programs would take minutes.
    monkeypatch.setattr(solving, "_solve_apart", lambda arguments, watch: highs.solve(*arguments))
