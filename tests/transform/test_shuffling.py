"""`shuffle: all`, which reorders the constraints too."""

import json

import pytest
from click.testing import CliRunner

import cspbench
from cspbench.cli import main
from cspbench.config.loading import load_config
from cspbench.config.selectors import selector
from cspbench.errors import ConfigError
from cspbench.model.naming import constraint_ids
from cspbench.transform import shuffled
from tests.shared import ROOT

QUEENS = ROOT / "instances/xcsp2/queens-6.xml"


def scopes(instance):
    return [tuple(variable.name for variable in each.scope) for each in instance.constraints]


def test_the_constraints_move_and_keep_their_numbers():
    instance = cspbench.load(ROOT / "instances/tables/dubois-10.xml")
    variables, everything = (shuffled(instance, 3, constraints_too) for constraints_too in (False, True))
    assert list(variables.by_name) == list(everything.by_name)
    assert scopes(variables) == scopes(instance) != scopes(everything) != scopes(shuffled(instance, 4, True))
    named = [dict(zip(constraint_ids(each), scopes(each), strict=True)) for each in (instance, everything)]
    assert named[0] == named[1]
    taken = zip(scopes(everything), selector({"ids": "#2..4"}).matches(everything), strict=True)
    assert {scope for scope, is_taken in taken if is_taken} == set(scopes(instance)[1:4])


@pytest.mark.parametrize(("flag", "value"), [("--shuffle", True), ("--shuffle-all", "all"), ("--no-shuffle", False)])
def test_the_flags(flag, value):
    record = json.loads(CliRunner().invoke(main, ["solve", flag, str(QUEENS), "--all", "--json"]).output)
    assert (record["settings"]["shuffle"], record["solutions"]) == (value, 4)


def test_the_order_of_the_constraints_reaches_the_solver():
    def work(shuffle):
        return cspbench.solve(QUEENS, consistency="ac3", all=True, shuffle=shuffle, seed=1).groups[0]["checks"]

    assert work("all") != work(True)


def test_a_config_takes_it_anywhere(tmp_path):
    path = tmp_path / "c.yaml"
    path.write_text("shuffle: All\nsolvers: {A: {}, B: {shuffle: [no, yes, all]}}")
    found = {name: each.settings.shuffle for name, each in load_config(path).solvers.items()}
    assert found == {"A": "all", "B[shuffle=false]": False, "B[shuffle=true]": True, "B[shuffle=all]": "all"}
    path.write_text("solvers: {A: {}}\nshuffle: both")
    with pytest.raises(ConfigError, match="line 2: shuffle must be true or false or all, not 'both'"):
        load_config(path)
