import pytest

from cspbench.solver.relaxation import bounding, highs, solving
from cspbench.solver.search.portfolio import lns, portfolio, time_slices


@pytest.fixture
def eager(monkeypatch):
    """Small instances would be solved before a second search had a time slice."""
    monkeypatch.setattr(time_slices, "_SHORTEST_SLICE", 60)
    monkeypatch.setattr(portfolio, "_NETWORK_SET_UP", 0)
    monkeypatch.setattr(time_slices, "_LEAST_CORES", 20)
    monkeypatch.setattr(portfolio, "_SEEKING_START", 0)
    for name in ("_LOCAL_START", "_SYMMETRIES_START"):
        monkeypatch.setattr(portfolio, name, 0)
    for name in ("_LEAST_LOCAL", "_MOST_LOCAL"):
        monkeypatch.setattr(time_slices, name, 200)
    monkeypatch.setattr(time_slices, "_LEAST_LNS", 20)
    monkeypatch.setattr(time_slices, "_MOST_LNS", 40)
    monkeypatch.setattr(portfolio, "_RELAXATION_SET_UP", 0)
    monkeypatch.setattr(portfolio, "_REFUTATION_SET_UP", 0)
    monkeypatch.setattr(bounding, "_WORTHWHILE", 0)
    monkeypatch.setattr(lns, "_STUCK", 1)
    # A process for each of so many programs would take minutes.
    monkeypatch.setattr(solving, "_solve_apart", lambda arguments, watch: highs.solve(*arguments))
