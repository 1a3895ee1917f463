import re

import pytest

from cspbench.config import loading
from cspbench.config.loading import load_config
from cspbench.config.plugins import loading as plugins
from cspbench.config.units import parse_memory, parse_time
from cspbench.errors import ConfigError
from cspbench.solver.options import Option
from cspbench.solver.registry import Algorithm, algorithms
from cspbench.solver.settings import OPTIONS, Limits, Settings

TOY_OPTIONS = (
    Option("p", "number", 0.5, "", minimum=0, maximum=1),
    Option("light", "boolean", False, ""),
    Option("on", "patterns", None, ""),
    Option("of", "consistency", None, ""),
)


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a config from its text, with a consistency `toy` that has every kind of option."""
    monkeypatch.setattr(plugins, "_loaded", {})
    algorithms()["toy"] = Algorithm("toy", "", "any", "ac", "", print, TOY_OPTIONS)

    def load_text(text, encoding="utf-8"):
        (tmp_path / "trial.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "trial.yaml")

    return load_text


def test_a_solver_overrides_defaults_which_override_the_top_level(load):
    config = load("""
time_limit: 10m
memory_limit: 4GB
defaults: {var_order: dom/ddeg, branching: d-way, memory_limit: 512}
solvers:
  Plain:
  Own: {consistency: {name: TOY, p: 0.25}, branching: binary, time_limit: 5, preprocess: ac}
  Mixed:
    groups:
      - select: {ids: ["sparse*", 007], in_triangle: yes, arity: {min: 3}}
        consistency: toy:p=1
        keep_original: true
  Peer: {command: [peer, -t, 010, true, 1.10, "{instance}"], format: xcsp2}
""")
    assert (config.name, list(config.solvers)) == ("trial", ["Plain", "Own", "Mixed", "Peer"])
    plain, own, mixed, peer = config.solvers.values()
    assert (plain.settings, plain.limits) == (Settings(var_order="dom/ddeg", branching="d-way"), Limits(600, 512))
    assert (str(own.settings.consistency), own.settings.branching, own.limits) == (
        "toy:p=0.25",
        "binary",
        Limits(5, 512),
    )
    assert mixed.settings.groups[0].as_dict() == {
        "select": {"ids": ["sparse*", "007"], "in_triangle": True, "arity": {"min": 3}},
        "consistency": "toy:p=1.0",
        "keep_original": True,
    }
    assert (peer.arguments, peer.format) == (("peer", "-t", "010", "true", "1.10", "{instance}"), "xcsp2")


@pytest.mark.parametrize("option", OPTIONS, ids=lambda option: option.name)
def test_every_setting_is_a_key(load, option):
    text = "null" if option.default is None else option.default
    assert load(f"solvers: {{A: {{{option.name}: {text}}}}}").solver().settings == Settings()


def test_names_stay_text(load):
    names = ["no", "1e3", "null", "010", "2024-01-01", "1:30", "~", "é & <b>"]
    assert list(load("solvers:\n" + "".join(f"  {name}: {{}}\n" for name in names)).solvers) == names


@pytest.mark.parametrize(("text", "value"), [("yes", True), ("True", True), ("'on'", True), ("NO", False)])
def test_booleans(load, text, value):
    settings = load(f"solvers: {{A: {{all: {text}, consistency: {{name: toy, light: {text}}}}}}}").solver().settings
    assert (settings.all, settings.consistency.options["light"]) == (value, value)


@pytest.mark.parametrize(("text", "value"), [("1e6", 10**6), ("1_000", 1000), ("010", 10), ("'7'", 7)])
def test_whole_numbers(load, text, value):
    assert load(f"solvers: {{A: {{node_limit: {text}}}}}").solver().settings.node_limit == value


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(load, encoding):
    assert load("solvers:\t# tab\r\n  Barták: {seed: 3}\t\r\n", encoding).solver("Barták").settings.seed == 3


def test_windows_1252_is_not_taken_for_latin_1(load):
    assert load("solvers:\n  cœur: {seed: 3}  # 5 €\n", "cp1252").solver("cœur").settings.seed == 3


def test_anchors_and_merge_keys(load):
    config = load("""
solvers:
  A: &a {var_order: dom, seed: 1}
  B: &b {var_order: lex, all: true}
  C: {seed: 2, <<: [*a, *b]}
""")
    assert config.solver("C").settings == Settings(var_order="dom", seed=2, all=True)


def test_grids_multiply_solvers(load):
    config = load("""
solvers:
  G: {var_order: [dom, lex], consistency: {name: toy, p: [0.1, 0.5], on: [x, y]}}
  L: {consistency: [ac, {name: toy, p: [0, 1]}]}
  P: {preprocess: [null, ac]}
  N: {consistency: {name: toy, of: {name: toy, light: [no, yes]}}}
  S: {groups: [{select: {arity: [2, 3]}, consistency: {name: toy, p: [0.2]}}]}
""")
    assert list(config.solvers) == [
        *(f"G[p={p},var_order={order}]" for p in (0.1, 0.5) for order in ("dom", "lex")),
        *("L[ac]", "L[toy:p=0.0]", "L[toy:p=1.0]", "P[preprocess=none]", "P[preprocess=ac]"),
        *("N[of.light=false]", "N[of.light=true]", "S[group1.p=0.2]"),
    ]
    settings = config.solver("G[p=0.1,var_order=lex]").settings
    assert (str(settings.consistency), settings.var_order) == ("toy:p=0.1,on=x y", "lex")


def test_seeds_are_a_count_or_a_list(load):
    assert load("seeds: 3\nsolvers: {A: }").seeds == (0, 1, 2)
    assert load("seeds: [7, 5]\nrepeats: 2\nsolvers: {A: }").seeds == (7, 5)


def test_an_external_solver_inherits_only_what_it_can_obey(load):
    config = load("""
shuffle: true
defaults: {all: true, var_order: [dom, lex]}
solvers: {P: {preset: ace}, C: {command: [c, "{instance}"]}}
""")
    assert [(each.name, each.shuffle, each.all) for each in config.solvers.values()] == [
        ("P", True, True),
        ("C", True, False),
    ]


BOMB = "solvers:\n  A:\n    args: [&a0 [x, x]" + "".join(f", &a{n + 1} [*a{n}, *a{n}, *a{n}]" for n in range(25)) + "]"
MERGE_BOMB = "solvers: {a0: &a0 {}" + "".join(f", a{n + 1}: &a{n + 1} {{<<: [*a{n}, *a{n}]}}" for n in range(30)) + "}"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("# nothing", None, "the config is empty"),
        ("- a", 1, "the config must be a mapping"),
        ("time_limit: 5", 1, "needs the key 'solvers'"),
        ("time_limit: 5\nsolver: {A: }", 2, "unknown key 'solver'; did you mean 'solvers'?"),
        ("solvers: {}", 1, "'solvers' must not be empty"),
        ("solvers:\n  A: ac", 2, "'A' must be a mapping"),
        ("solvers:\n  A:\n    var-order: dom", 3, "did you mean 'var_order'?"),
        ("solvers:\n  A: {seed:3}", 2, "a colon needs a space"),
        ("solvers:\n  A:\n    var_order:\n      - dom\n      - dom/wdg", 5, "did you mean 'dom/wdeg'?"),
        ("defaults:\n  var_order: x\nsolvers: {A: {var_order: dom}}", 2, "unknown var_order 'x'"),
        ("solvers:\n  A:\n    consistency: toi", 3, "did you mean 'toy'?"),
        ("solvers:\n  A:\n    consistency:\n      name: toy\n      p: 2", 5, "p must be at most 1"),
        ("solvers:\n  A:\n    consistency:\n      name: toy\n      lite: 2", 5, "did you mean 'light'?"),
        ("solvers:\n  A:\n    consistency: {p: 1}", 3, "needs one `name`"),
        ("solvers:\n  A: {}\n  B: {}\n  A: {}", 4, "'A' is repeated: it is also on line 2"),
        ("solvers:\n  A: {seed: [1, 1]}", 2, "two solvers are named 'A[seed=1]'"),
        ("solvers:\n  A: {all: maybe}", 2, "'all' must be true or false"),
        ("solvers:\n  A: {search: bt, consistency: toy}", 2, "maintains no consistency"),
        ("time_limit:\xa05\nsolvers:\n  A: {}", 1, "no-break space"),
        ("solvers:\n\tA: {}", 2, "does not allow a tab"),
        ("solvers: {A: }\ntime_limit: 1:30", 2, "a time limit is"),
        ("seeds: 2\nsolvers:\n  A: {seed: 4}", 3, "leave out `seed`"),
        ("seeds: [1, 1]\nsolvers: {A: }", 1, "lists a value twice"),
        ("repeats: 0\nsolvers: {A: }", 1, "at least 1"),
        ("solvers:\n  A:\n    groups:\n    - consistency: ac", 4, "needs the key 'select'"),
        ("solvers:\n  A:\n    groups:\n    - consistency: ac\n      select:\n        not: {arty: 2}", 6, "'arity'?"),
        ("solvers:\n  A:\n    groups:\n    - consistency: ac\n      select: {kind: extenson}", 5, "'extension'?"),
        ("solvers:\n  A:\n    groups: [{select: {ids: [*x]}}]", 3, "starts with * needs quotes"),
        ("solvers:\n  A: {command: java -jar x.jar}", 2, "'command' must be a list"),
        ("solvers:\n  A: {command: [x, {instance}]}", 2, "must be text"),
        ("solvers:\n  A: {command: [x]}", 2, "never names the instance"),
        ("solvers:\n  A: {command: [x, '{instanse}']}", 2, "did you mean 'instance'?"),
        ("solvers:\n  A:\n    preset: ace\n    var_order: dom", 4, "does not apply to an external solver"),
        ("solvers:\n  A: {preset: chocco}", 2, "did you mean 'choco'?"),
        ("solvers:\n  A: {args: [x]}", 2, "either `command` or `preset`"),
        ("solvers:\n  A: !!python/object:os.system {}", 2, "is not supported"),
        ("solvers: {A: }\n---\nsolvers: {B: }", 2, "a single document"),
        ("solvers: {A: }\nplugins: [absent.py]", 2, "does not exist"),
        ("solvers: &s\n  A: *s", 1, "refers to itself"),
        pytest.param("solvers: " + "[" * 600, None, "nested more than", id="deep"),
        pytest.param(BOMB, 3, "once its aliases are expanded", id="alias bomb"),
        pytest.param(MERGE_BOMB, 1, "once its aliases are expanded", id="merge bomb"),
        pytest.param(f"solvers:\n  A: {{seed: {[*range(40)]}, node_limit: {[*range(40)]}}}", 2, "1,600", id="grid"),
    ],
)
def test_a_fault_is_named_with_its_line(load, text, line, cause):
    with pytest.raises(ConfigError, match=re.escape(cause)) as caught:
        load(text)
    assert (caught.value.file.endswith("trial.yaml"), caught.value.line) == (True, line)


def test_choosing_a_solver(load):
    config = load("solvers: {Strong: , Peer: {preset: ace}}")
    with pytest.raises(ConfigError, match="choose one of Strong, Peer"):
        config.solver(None)
    with pytest.raises(ConfigError, match="did you mean 'Strong'"):
        config.solver("strnog")
    with pytest.raises(ConfigError, match="only `sweep` runs"):
        config.internal_solver("Peer")


def test_a_packaged_config_is_found_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "PACKAGED", tmp_path)
    (tmp_path / "quick.yaml").write_text("solvers: {Q: }")
    assert load_config("quick").solver().name == "Q"
    with pytest.raises(ConfigError, match="did you mean 'quick'"):
        load_config("quik")


REGISTER = """from cspbench.solver.registry import Algorithm, register
register(Algorithm("mine", "", "any", "ac", "", print))
"""


def test_a_plugin_beside_the_config_is_loaded_once(load, tmp_path):
    (tmp_path / "mine.py").write_text(REGISTER)
    for _ in range(2):
        config = load("plugins: [mine.py]\nsolvers: {A: {consistency: mine}}")
        assert config.plugins[0].names == {("consistency", "mine")}


@pytest.mark.parametrize(
    ("last", "cause"), [("1 / 0", "ZeroDivisionError"), ("def (", "SyntaxError"), ("exit(3)", "3")]
)
def test_a_broken_plugin_names_its_line_and_registers_nothing(load, tmp_path, last, cause):
    (tmp_path / "mine.py").write_text(REGISTER + last)
    with pytest.raises(ConfigError, match=rf"mine\.py, line 3: .*{cause}"):
        load("plugins: mine.py\nsolvers: {A: }")
    assert "mine" not in algorithms()


def test_units():
    assert [parse_time(each) for each in (2, "1.5", "500ms", "10m", "2 H", "1e3")] == [2, 1.5, 0.5, 600, 7200, 1000]
    assert [parse_memory(each) for each in (100, "4GB", "2 GiB", "512m", "1024kB")] == [100, 4096, 2048, 512, 1]


@pytest.mark.parametrize("parse", [parse_time, parse_memory])
@pytest.mark.parametrize("given", [0, -1, "", "nan", "inf", "1e999", "1,5", "ten", "3 parsecs", True])
def test_bad_units(parse, given):
    with pytest.raises(ConfigError):
        parse(given)
