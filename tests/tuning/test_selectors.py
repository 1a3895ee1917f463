"""The selectors that are raced must fit the instances that were not looked at."""

import pytest

from cspbench.config.selectors import selector
from cspbench.solver.registry import choose
from cspbench.solver.settings import Limits, Settings
from cspbench.tuning.selectors import Sample
from cspbench.xcsp import read_instance
from tests.shared import SHARED

BINARY = SHARED / "series" / "binary"
needs_series = pytest.mark.skipif(not BINARY.is_dir(), reason="the real series are absent")


def selectors(paths, consistency="sac"):
    settings = Settings(choose(consistency), var_order="dom/ddeg")
    return Sample(list(map(str, paths))).selectors(settings, Limits(30))


def network(tmp_path, name, arrays):
    """A chain of differences over each array."""
    variables = "".join(f'<array id="{each}" size="[3]">0..2</array>' for each in arrays)
    chains = "".join(f"<intension>ne({each}[{k}],{each}[{k + 1}])</intension>" for each in arrays for k in range(2))
    parts = f"<variables>{variables}</variables><constraints>{chains}</constraints>"
    (tmp_path / name).write_text(f'<instance format="XCSP3" type="CSP">{parts}</instance>')
    return tmp_path / name


def test_a_name_is_used_only_if_every_instance_has_it(tmp_path):
    assert selectors([network(tmp_path, "1.xml", "ab"), network(tmp_path, "2.xml", "ac")]) == [{"variables": "a"}]


@needs_series
def test_on_queens_and_knights_each_fits_both_families_and_one_takes_the_knights():
    paths = sorted((BINARY / "queensKnights").iterdir())
    found = selectors(paths[:4])
    assert {"variables": "k"} in found
    for instance in map(read_instance, paths[:4]):
        assert all(any(selector(keys).matches(instance)) for keys in found)


@needs_series
def test_on_composed_one_takes_the_tight_constraints():
    paths = sorted((BINARY / "composed-25").glob("*25-10-20*"))
    unseen = read_instance(paths[-1])
    assert selector({"tightness": {"min": 0.4}}).matches(unseen) in [
        selector(keys).matches(unseen) for keys in selectors(paths[:2])
    ]
