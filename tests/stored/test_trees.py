"""A `tree` that an earlier release has stored still goes with the same node count."""

import json
from pathlib import Path

import pytest

import cspbench
from cspbench.xcsp.reader import parse_instance
from scripts.benchmarks import easy_models

# By kind of model and by these settings: the tree and the nodes, with 10 variables of 5,000 values.
STORED = json.loads((Path(__file__).parent / "trees-0.7.0.json").read_text())
SETTINGS = {
    "mac": {"var_order": "dom/ddeg"},
    "middle": {"var_order": "dom/ddeg", "val_order": "middle"},
    "fc": {"search": "fc", "var_order": "lex"},
    "bounds": {"var_order": "dom/ddeg", "consistency": "bounds"},
}


@pytest.mark.parametrize("kind", STORED)
def test_on_wide_domains(kind):
    instance = parse_instance(easy_models.instance(kind, 10, 5000).encode())
    for name, stored in STORED[kind].items():
        record = cspbench.solve(instance, **SETTINGS[name])
        assert [record.tree, record.nodes] == stored, name


def test_a_domain_that_is_no_longer_wide_has_another_middle_and_so_another_tree():
    def tree(top):
        variables = f'<variables><var id="x">0..{top}</var><var id="i">0..9</var></variables>'
        constraints = "<constraints><intension>eq(x,mul(i,i,i,10))</intension></constraints>"
        text = f'<instance format="XCSP3" type="CSP">{variables}{constraints}</instance>'
        return cspbench.solve(parse_instance(text.encode()), **SETTINGS["middle"]).tree

    stored = STORED["precedences"]["middle"][0]
    assert tree(4000) == stored
    assert tree(9000) not in (stored, None)
