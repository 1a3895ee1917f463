"""Algorithms that see their constraints as tables: arc consistency, and the levels above it."""

from functools import partial

from cspbench.solver.options import Option
from cspbench.solver.registry import Algorithm

LIST_CHOICES = ("smallest", "fewest-left", "leftmost", "rightmost")

_LIST = Option("list", "name", "rightmost", "whose list of tuples to search for a PW-support", LIST_CHOICES)
_HOSTR = (
    Option("lookup", "name", "hybrid", "how to search for a PW-support", ("linear", "binary", "hybrid")),
    Option("base", "name", "str2", "the tabular reduction that it extends", ("str1", "str2")),
    _LIST,
)
_M = Option("m", "integer", 2, "the constraints in a combination", minimum=2)
_P = Option("p", "number", None, "the share of a table that makes a value stable", minimum=0, maximum=1, required=True)
_SUPPORTS = Option("supports", "name", "live", "must a PW-support be live, or only valid?", ("live", "valid"))

_by_table = partial(Algorithm, applies="table", baseline="str2", revises="constraint")
_by_value = partial(
    Algorithm, applies="table", baseline="gac-va", revises="arc", counters=("checks", "binary_searches")
)
_hostr = partial(_by_table, baseline="{base}", counters=("checks", "binary_searches"))
_rmc = partial(_by_table, counters=("checks", "str_calls", "strong_calls"))

ALGORITHMS = (
    _by_table(
        "ct",
        "Compact-Table",
        level="ac",
        baseline="ct",
        reference="Demeulenaere et al. 2016",
        cites=("demeulenaere2016compact", "verhaeghe2017extending"),
        post="tables.ct:post",
    ),
    _by_table(
        "str1",
        "simple tabular reduction",
        level="ac",
        reference="Ullmann 2007",
        cites=("ullmann2007partition",),
        post="tables.reduction:post_str1",
    ),
    _by_table(
        "str2",
        "simple tabular reduction that skips unchanged and fully supported variables",
        level="ac",
        reference="Lecoutre 2011",
        cites=("lecoutre2011str2",),
        post="tables.reduction:post_str2",
    ),
    _by_table(
        "str3",
        "path-optimal tabular reduction, on each value's list of tuples",
        level="ac",
        reference="Lecoutre, Likitvivatanavong and Yap 2012",
        cites=("lecoutre2012path",),
        post="tables.fine_grained:post_str3",
    ),
    _by_table(
        "strbit",
        "tabular reduction on each value's list of bit words of tuples",
        level="ac",
        baseline="ct",
        reference="Wang, Xia, Yap and Li 2016",
        cites=("wang2016optimizing",),
        post="tables.strbit:post",
    ),
    _by_table(
        "mdd",
        "mddc: search of a decision diagram",
        level="ac",
        reference="Cheng and Yap 2010",
        cites=("cheng2010mdd",),
        post="tables.mdd:post",
    ),
    _by_value(
        "gac-va",
        "valid and allowed tuples in turn",
        level="ac",
        reference="Lecoutre and Szymanek 2006",
        cites=("lecoutre2006generalized",),
        post="tables.gac_va:post",
    ),
    _by_table(
        "gac-schema",
        "lists of supports, on allowed tuples",
        level="ac",
        baseline="gac-va",
        counters=("checks",),
        reference="Bessiere and Régin 1997",
        cites=("bessiere1997arc",),
        post="tables.fine_grained:post_gac_schema",
    ),
    _by_value(
        "rpwc",
        "a value's only support has a PW-support in every other constraint",
        level="rpwc",
        reference="Bessiere, Stergiou and Walsh 2008",
        cites=("bessiere2008domain",),
        post="tables.restricted:post_rpwc",
    ),
    _by_value(
        "rpic",
        "for each other constraint, some support has a PW-support there",
        level="rpic",
        reference="Bessiere, Stergiou and Walsh 2008",
        cites=("bessiere2008domain",),
        post="tables.restricted:post_rpic",
    ),
    _by_value(
        "maxrpwc1",
        "one support has a PW-support in every other constraint; through a checker",
        applies="checkable",
        level="maxrpwc1",
        counters=("checks",),
        reference="Bessiere, Stergiou and Walsh 2008",
        cites=("bessiere2008domain",),
        post="tables.restricted:post_maxrpwc1",
    ),
    _by_value(
        "maxrpwc+",
        "restricted maxRPWC on tables, with Last restored on backtrack",
        level="fpwc",
        first_pass="maxrpwc1",
        options=(_LIST,),
        at_least="ac",
        reference="Paparrizou and Stergiou 2016, section 3.1",
        cites=("paparrizou2012efficient", "paparrizou2016strong"),
        post="tables.maxrpwc_plus:post",
    ),
    _by_value(
        "maxrpwc+r",
        "restricted maxRPWC on tables, with residues",
        level="maxrpwc1",
        first_pass="maxrpwc1",
        options=(_LIST,),
        at_least="ac",
        reference="Paparrizou and Stergiou 2016, section 3.3",
        cites=("paparrizou2016strong",),
        post="tables.maxrpwc_plus:post_residual",
    ),
    _hostr(
        "hostr",
        "STR that also drops tuples without a PW-support; woken by domain changes only",
        level="fpwc",
        first_pass="maxrpwc1",
        options=(*_HOSTR, _SUPPORTS),
        at_least="ac",
        reference="Paparrizou and Stergiou 2016, section 4.1",
        cites=("paparrizou2016strong",),
        post="tables.hostr:post",
    ),
    _hostr(
        "fhostr",
        "full pairwise consistency, by search",
        level="fpwc",
        options=_HOSTR,
        reference="Paparrizou and Stergiou 2016, section 4.3",
        cites=("paparrizou2016strong",),
        post="tables.hostr:post_full",
    ),
    _by_table(
        "estr2",
        "full pairwise consistency, by counters",
        level="fpwc",
        reference="Lecoutre, Paparrizou and Stergiou 2013",
        cites=("lecoutre2013extending",),
        post="tables.estr2:post",
    ),
    _by_table(
        "estr2w",
        "eSTR2 woken by domain changes only",
        level="fpwc",
        first_pass="maxrpwc1",
        at_least="ac",
        reference="Lecoutre, Paparrizou and Stergiou 2013",
        cites=("lecoutre2013extending",),
        post="tables.estr2:post_weak",
    ),
    _by_table(
        "fpwc",
        "full pairwise consistency, on Compact-Table's bitsets",
        level="fpwc",
        baseline="ac",
        revises="mixed",
        reference="after Schneider and Choueiry 2018 (PW-CT), with data structures of our own",
        cites=("janssen1989filtering", "schneider2018pwct"),
        post="tables.fpwc:post",
        set_up_work="estimates:fpwc_set_up",
        replaces_ac_on="estimates:has_own_table",
    ),
    _rmc(
        "rmc",
        "R(*,m)C: every tuple extends to every connected set of m constraints",
        level="rmc:m={m}",
        options=(_M,),
        reference="Karakashian et al. 2010",
        cites=("karakashian2010first",),
        post="tables.rmc:post",
    ),
    _rmc(
        "p-rmc",
        "STR, plus R(*,m)C on the supports of values that are not p-stable",
        level="rmc:m={m}",
        options=(_P, _M),
        at_least="ac",
        reference="Woodward et al. 2014",
        cites=("karakashian2010first", "woodward2014adaptive"),
        post="tables.p_rmc:post",
    ),
    _rmc(
        "apc-rmc",
        "p-rmc, with each constraint's p drawn from its weight",
        level="rmc:m={m}",
        options=(_M,),
        at_least="ac",
        reference="Woodward et al. 2014",
        cites=("karakashian2010first", "woodward2014adaptive"),
        post="tables.p_rmc:post",
    ),
)
