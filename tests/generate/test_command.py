import json
import re

import pytest
from click.testing import CliRunner

import cspbench
from cspbench.cli import main
from cspbench.config.loading import load_config
from cspbench.config.selectors import selector
from cspbench.xcsp import read_instance
from tests.generate.test_series import digest, generated
from tests.shared import CORPUS, ROOT, needs_corpus

SHIPPED = sorted((ROOT / "instances").glob("*/**/*.xml"))
SHIPPED = [path for path in SHIPPED if "generated" not in path.relative_to(ROOT).parts]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def written(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.xml"))


def test_flags_and_names_give_the_same_bytes(tmp_path):
    flags = ["--arity", 3, "--variables", 8, "--values", 4, "--constraints", 5, "--tightness", "63.2%", "--fcd"]
    run("generate", "rand", *flags, "--seed", 3, "--count", 2, "--out", tmp_path / "flags")
    result = run("generate", "rand-3-8-4-5-632-fcd", "--seed", 4, "--out", tmp_path / "name")
    assert written(tmp_path / "flags") == ["rand-3-8-4-5-632-fcd-3.xml", "rand-3-8-4-5-632-fcd-4.xml"]
    named = tmp_path / "name/rand-3-8-4-5-632-fcd-4.xml"
    assert result.stdout == f"{named}\n"
    assert named.read_bytes() == (tmp_path / "flags" / named.name).read_bytes()
    assert digest(read_instance(named)) == digest(generated("rand-3-8-4-5-632-fcd", 4))


def test_a_range_is_one_series_with_its_parameters(tmp_path):
    run("generate", "binary-6-3-50", "--tightness", "0.60..0.61", "--out", tmp_path)
    assert written(tmp_path) == [f"binary-6-3-50-tightness/binary-6-3-50-{percent}-0.xml" for percent in (60, 61)]
    parameters = read_instance(tmp_path / written(tmp_path)[1]).parameters
    assert parameters == {
        "generator": "binary",
        "variables": 6,
        "values": 3,
        "density": 0.5,
        "tightness": 0.61,
        "seed": 0,
    }


@pytest.mark.parametrize("names", [("queens-5-dual", "all-interval-4"), ("queens-4", "dubois-3")], ids="+".join)
def test_two_series_are_joined_with_all_that_each_has(tmp_path, names):
    joined = read_instance(run("generate", "+".join(names), "--out", tmp_path).stdout.strip())
    parts = dict(zip(("first", "second"), map(generated, names), strict=True))
    solutions = [cspbench.solve(each, all=True).solutions for each in (joined, *parts.values())]
    assert solutions[0] == solutions[1] * solutions[2]
    for part, alone in parts.items():
        matches = selector({"ids": [f"{part}*"]}).matches(joined)
        assert matches == selector({"variables": [f"{part}*"]}).matches(joined)
        assert sum(matches) == len(alone.constraints)


def test_joined_series_take_ranges_flags_and_seeds(tmp_path):
    run("generate", "dubois-3+binary-6-3-50", "--second-tightness", "0.60..0.61", "--seed", 2, "--out", tmp_path)
    names = [f"dubois-3+binary-6-3-50-tightness/dubois-3+binary-6-3-50-{percent}-2.xml" for percent in (60, 61)]
    assert written(tmp_path) == names
    parameters = read_instance(tmp_path / names[1]).parameters
    assert parameters.items() >= {"generator": "dubois+binary", "first_size": 3, "second_tightness": 0.61}.items()


@pytest.mark.parametrize("name", ["dubois-3+", "dubois-3+dubois-4+dubois-5"])
def test_a_join_takes_two_series(name):
    result = run("generate", name)
    assert result.exit_code
    assert "one series on each side of one +" in result.stderr


def test_a_fixed_series_is_written_once_per_size(tmp_path):
    result = run("generate", "dubois-3..4", "--count", 5, "--out", tmp_path)
    assert written(tmp_path) == ["dubois-3.xml", "dubois-4.xml"]
    assert "--count has no effect" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rand-3-5-2-9..11-500"], "only 10 scopes"),
        (["binary-9-3-50", "--tightness", "65"], "for a percentage, write 65%"),
        (["binary-9-3-50", "--tightness", "-0.1"], "takes a number from 0"),
        (["crossword-3-3", "--dictionary", "missing.txt"], "missing.txt: No such file"),
        (["qeens-8"], "did you mean 'queens'"),
    ],
)
def test_bad_parameters_give_one_message_and_no_file(tmp_path, arguments, message):
    result = run("generate", *arguments, "--out", tmp_path / "out")
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert message in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "path", [path for path in SHIPPED if b"generator" in path.read_bytes()[:80]], ids=lambda path: path.stem
)
def test_shipped_files_are_what_their_names_generate(tmp_path, path):
    seed = read_instance(path).parameters.get("seed")
    name = path.stem if seed is None else re.sub(r"-\d+$", "", path.stem)
    assert run("generate", name, "--seed", seed or 0, "--out", tmp_path).exit_code == 0
    assert (tmp_path / path.name).read_bytes() == path.read_bytes()


@needs_corpus
def test_dubois_is_the_competitions():
    def tables(instance):
        return [([x.name for x in each.scope], each.relation.tuples.tolist()) for each in instance.constraints]

    assert tables(generated("dubois-20")) == tables(read_instance(CORPUS / "papers/dubois/Dubois-020.xml"))


@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.stem)
def test_every_config_loads(path):
    assert load_config(path).solvers


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_info_describes_every_shipped_file(path):
    instance, facts = read_instance(path), json.loads(run("info", path, "--json").stdout)
    assert (facts["variables"], facts["constraints"]) == (len(instance.variables), len(instance.constraints))
    assert facts["warnings"] == []


def test_info_shows_what_each_group_would_take(tmp_path):
    config = tmp_path / "groups.yaml"
    config.write_text("""
solvers:
  Mixed:
    consistency: maxrpc
    groups:
      - {select: {ids: "row*"}, consistency: ac3rm}
      - {select: {class: absent}, consistency: ac}
  Dual: {encoding: dual}
  Other: {command: [other, "{instance}"]}
""")
    path = ROOT / "instances/xcsp2/magic-square-3.xml"
    solvers = json.loads(run("info", path, "--config", config, "--json").stdout)["solvers"]
    assert list(solvers) == ["Mixed", "Dual"]
    taken = [(group["consistency"], group["constraints"]) for group in solvers["Mixed"]["groups"]]
    assert taken == [("ac3rm", 3), ("ac", 0), ("maxrpc", 0), ("ac", 6)]
    assert "too many tuples to list" in solvers["Dual"]["warnings"][0]
    text = run("info", path, "--config", config, "--solver", "Mixed").stdout
    assert re.search(r'ac3rm +3 constraints +{"ids": "row\*"}', text)
    assert "warning: group 2 (ac) takes no constraint" in text
    assert "Dual" not in text
