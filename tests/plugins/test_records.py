"""What records and reports say of a plugin: its work, and its fair baseline."""

import re

import pytest

import cspbench
from cspbench.errors import ConfigError
from cspbench.solver import registry
from cspbench.verification import networks
from tests.plugins.using import run
from tests.runner.sweeping import LESS, Bench
from tests.strong.building import clique


class Idle(cspbench.Consistency):
    def propagate(self, changed):
        pass


def enforcing(inner, own=0):
    class Enforcing(cspbench.Consistency):
        def setup(self):
            self.whole = self.subnetwork(self.constraints, inner)
            if own:
                self.count("revisions", own)

        def propagate(self, changed):
            self.enforce(self.whole)

    return Enforcing


def revisions(consistency, instance=None):
    return cspbench.propagate(instance or clique(4, 4), consistency=consistency).groups[0]["revisions"]


def test_a_subnetworks_revisions_are_added_to_the_plugins_own():
    assert revisions(enforcing("ac3")) == revisions("ac3") == 12
    assert revisions(enforcing("ac3", own=100)) == 112


def test_revisions_that_nobody_counted_are_unknown():
    cspbench.register_consistency("idle", Idle, binary=True)
    assert revisions("idle") is None
    # `ac` counts on the constraints that are not binary, but that is only a part.
    for consistency in (enforcing("idle"), enforcing("singleton:of=idle"), "singleton:of=idle"):
        assert revisions(consistency, networks.tables(0)) is None


def test_a_record_has_only_the_baselines_that_were_named():
    cspbench.register_consistency("my-ac", Idle)
    cspbench.register_consistency("mine", Idle, options={"k": 1}, baseline="My-AC")
    cspbench.register_propagator("other", cspbench.Propagator, kind="sum", baseline="ac3rm")
    names = ("my-ac", "mine:k=2", "singleton:of=mine", "other")
    found = [cspbench.propagate(clique(2, 2), consistency=name).baselines for name in names]
    assert found == [{}, {"mine:k=2": "my-ac"}, {"singleton:of=mine": "my-ac", "mine": "my-ac"}, {"other": "ac3rm"}]


@pytest.mark.parametrize(
    ("baseline", "message"),
    [
        ("ac3bits", "unknown baseline 'ac3bits'; did you mean 'ac3bit'?"),
        ("", "unknown baseline ''; name one of ac, ac3bit, ac3rm, ct, gac-va, str2"),
        ("sac", "the baseline 'sac' is no arc consistency"),
        ("mine", "'mine' cannot be its own baseline"),
        ("ac:k=1", "ac has no option 'k'"),
        (3, "a baseline is a name, not 3"),
    ],
)
def test_a_wrong_baseline_is_one_message(baseline, message):
    with pytest.raises(ConfigError, match=re.escape(message)):
        cspbench.register_consistency("mine", Idle, baseline=baseline)


def test_a_report_knows_the_baseline_once_the_plugin_is_gone(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import cspbench\n"
        "class Mine(cspbench.Consistency):\n"
        "    propagate = lambda self, changed: self.count('baseline')\n"
        "cspbench.register_consistency('mine', Mine, baseline='ac3bit')\n"
    )
    assert re.search(r"^mine +checkable +ac3bit ", run("list", "--plugin", tmp_path / "mine.py"), re.M)
    solvers = {name: {"consistency": name} for name in ("ac", "ac3bit", "mine")}
    bench = Bench(tmp_path, {"less.xml": LESS}).configure(solvers, plugins=["mine.py"])
    bench.sweep()
    (tmp_path / "mine.py").unlink()
    del registry.algorithms()["mine"]
    unfair, fair = (
        " ".join(repr(cspbench.report(bench.out, baseline=name, write=False)).split()) for name in ("ac", "ac3bit")
    )
    assert "ac runs ac, which is not the fair baseline (ac3bit for mine)" in unfair
    assert "fair baseline" not in fair
