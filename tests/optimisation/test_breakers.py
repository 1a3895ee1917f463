"""Neighbourhood search without the constraints that break a symmetry, and seeking a first solution."""

import random

import pytest

import cspbench
from cspbench.generate.series import parse_name, points
from cspbench.solver.search.portfolio.breakers import breakers_of, restored
from cspbench.xcsp import read_instance

BREAKERS = {
    "ordered": "<ordered {}><list>x[][]</list><operator>ge</operator></ordered>",
    "lex": "<lex {}><list>x[0][]</list><list>x[1][]</list><list>x[2][]</list><operator>le</operator></lex>",
    "matrix": "<lex {}><matrix>x[][]</matrix><operator>ge</operator></lex>",
    "precedence": "<precedence {}>x[][]</precedence>",
    "some values": "<precedence {}><list>x[][]</list><values>2 0 1</values></precedence>",
}
MARKED = 'class="symmetry-breaking"'
LNS = {"restarts": "luby", "restart_base": 1, "lns": True, "symmetric_lns": True}


def model(tmp_path, breaker, objective="x[0][0]"):
    (tmp_path / "model.xml").write_text(
        '<instance format="XCSP3" type="COP"><variables><array id="x" size="[3][3]">0..3</array></variables>'
        f'<constraints>{breaker}</constraints><objectives><maximize type="sum">{objective}</maximize></objectives>'
        "</instance>"
    )
    return read_instance(tmp_path / "model.xml")


@pytest.mark.parametrize("name", BREAKERS)
def test_any_values_are_restored_to_symmetric_ones_that_meet_the_constraint(tmp_path, name):
    assert not breakers_of(model(tmp_path, BREAKERS[name].format("")))
    instance, rng = model(tmp_path, BREAKERS[name].format(MARKED)), random.Random(0)
    for _ in range(200):
        before = [rng.randrange(4) for _ in instance.variables]
        values = restored(breakers_of(instance), before)
        after = [values[x] for x in instance.variables]
        assert instance.violation(after) is None
        assert sorted(map(before.count, set(before))) == sorted(map(after.count, set(after)))


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("name", BREAKERS)
def test_a_file_that_is_wrong_about_its_symmetry_still_gets_its_optimum(tmp_path, name):
    rng = random.Random(name)
    cells = [f"x[{i}][{j}]" for i in range(3) for j in range(3)]
    terms = " ".join(f"mul({rng.randint(-9, 9)},dist({','.join(rng.sample(cells, 2))}))" for _ in range(14))
    instance = model(tmp_path, BREAKERS[name].format(MARKED), terms)
    record = cspbench.solve(instance, **LNS)
    assert (record.status, record.objective) == ("OPTIMUM", cspbench.solve(instance).objective)
    assert record.lns["neighbourhoods"]


@pytest.mark.usefixtures("eager")
def test_seeking_changes_no_answer():

    turns = {"learning": True, "plain_turns": True, "restarts": "luby", "restart_base": 1}
    differs = False
    (point,) = points(*parse_name("rand-2-20-8-100-350"), None)
    for instance in map(point.instance, range(12)):
        with_it, without = (cspbench.solve(instance, seeking=each, **turns) for each in (True, False))
        assert with_it.status == cspbench.solve(instance).status
        differs |= with_it.nodes != without.nodes
    assert differs
