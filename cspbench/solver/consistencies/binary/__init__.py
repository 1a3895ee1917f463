"""Strong consistencies on binary constraints."""

from functools import partial

from cspbench.solver.options import Option
from cspbench.solver.registry import Algorithm, Revised

_MACKWORTH = "Mackworth 1977", "mackworth1977consistency"
_PATH: tuple[tuple[str, str, str, str, str, Revised], ...] = (
    ("pc1", "every path again, until nothing changes", *_MACKWORTH, "path:Pc1", "path"),
    ("pc2", "a queue of the paths that a change affects", *_MACKWORTH, "path:Pc2", "path"),
    ("pc4", "a counter of witnesses for each pair", "Han and Lee 1988", "han1988comments", "pairs:Pc4", "pair"),
    ("pc5", "one current witness for each pair", "Singh 1995", "singh1995path", "pairs:Pc5", "pair"),
)
# The level, then the algorithms.
_MAX_RPC_RM = ("debruyne1997restricted", "vion2009light")
_RPC3 = ("berlandier1995improving", "stergiou2015restricted")

_by_pairs = partial(Algorithm, baseline="ac3rm", revises="arc", counters=("checks",))
_by_rows = partial(Algorithm, baseline="ac3bit", revises="arc")
_max_rpc = partial(_by_rows, counters=("strong_calls",))
_path = partial(_by_rows, counters=("checks",))

ALGORITHMS = (
    _by_pairs(
        "maxrpc",
        "Max-RPC-rm: in each neighbour, a support with a witness in every triangle",
        applies="binary",
        level="maxrpc",
        reference="Vion and Debruyne 2009, as in Algorithms 1 to 4 of Vion, Petit and Jussien",
        cites=_MAX_RPC_RM,
        post="binary.maxrpc:post_full",
    ),
    _by_pairs(
        "lmaxrpc",
        "L-Max-RPC-rm: Max-RPC-rm in which the loss of a witness wakes nothing",
        applies="binary",
        level="maxrpc",
        at_least="ac",
        first_pass="maxrpc",
        reference="Vion and Debruyne 2009, as in section 4 of Vion, Petit and Jussien",
        cites=_MAX_RPC_RM,
        post="binary.maxrpc:post_light",
    ),
    _by_pairs(
        "maxrpc3rm",
        "maxrpc's test, with residues for supports and for PC-supports, and none per triangle",
        applies="binary",
        level="maxrpc",
        reference="Balafoutis, Paparrizou, Stergiou and Walsh 2011",
        cites=("debruyne1997restricted", "balafoutis2011new"),
        post="binary.maxrpc3rm:MaxRpc3rm",
    ),
    _max_rpc(
        "maxrpc-bit",
        "maxrpc on bit rows",
        applies="binary",
        level="maxrpc",
        reference="Vion and Debruyne 2009; Lecoutre and Vion 2008 (bit rows)",
        cites=(*_MAX_RPC_RM, "lecoutre2008enforcing"),
        post="binary.maxrpc_bit:post",
    ),
    _max_rpc(
        "lmaxrpc-bit",
        "lmaxrpc on bit rows",
        applies="binary",
        level="maxrpc",
        at_least="ac",
        first_pass="maxrpc",
        reference="Vion and Debruyne 2009; Lecoutre and Vion 2008 (bit rows)",
        cites=(*_MAX_RPC_RM, "lecoutre2008enforcing"),
        post="binary.maxrpc_bit:post_light",
        set_up_work="estimates:lmaxrpc_set_up",
    ),
    _max_rpc(
        "p-maxrpc",
        "the Max-RPC test, only for values that are not p-stable",
        applies="binary",
        level="p-maxrpc:p={p}",
        reference="Balafrej et al. 2013",
        cites=("debruyne1997restricted", "balafrej2013adaptive"),
        post="binary.maxrpc_bit:post",
        options=(Option("p", "number", None, "from 0 (ac) to 1 (maxrpc)", minimum=0, maximum=1, required=True),),
    ),
    _max_rpc(
        "apc-maxrpc",
        "p-maxrpc, with each constraint's p set from its weight",
        applies="binary",
        level="maxrpc",
        at_least="ac",
        reference="Balafrej et al. 2013",
        cites=("debruyne1997restricted", "balafrej2013adaptive"),
        post="binary.maxrpc_bit:post_adaptive",
    ),
    _by_rows(
        "rpc",
        "restricted path consistency: a value's only support has a witness in every triangle",
        applies="binary",
        level="rpc",
        reference="Berlandier 1995",
        cites=("berlandier1995improving",),
        post="binary.restricted:Rpc",
    ),
    _by_pairs(
        "rpc3",
        "rpc's test, with two residues for each value and neighbour",
        applies="binary",
        level="rpc",
        reference="Stergiou 2015",
        cites=_RPC3,
        post="binary.rpc3:post_full",
    ),
    _by_pairs(
        "lrpc3",
        "rRPC3: RPC3 in which the loss of a witness wakes nothing",
        applies="binary",
        level="rpc",
        at_least="ac",
        first_pass="rpc",
        reference="Stergiou 2015",
        cites=_RPC3,
        post="binary.rpc3:post_light",
    ),
    _by_rows(
        "pic",
        "path inverse consistency: a value extends to each triangle",
        applies="binary",
        level="pic",
        reference="Freuder and Elfe 1996",
        cites=("freuder1996neighborhood",),
        post="binary.restricted:Pic",
    ),
    _by_rows(
        "nic",
        "neighbourhood inverse consistency: a value extends to all its neighbours at once",
        applies="binary",
        level="nic",
        reference="Freuder and Elfe 1996",
        cites=("freuder1996neighborhood",),
        post="binary.inverse:Nic",
    ),
    _by_rows(
        "inverse",
        "k-inverse consistency: a value extends to any k-1 other variables",
        applies="binary",
        level="inverse:k={k}",
        reference="Freuder 1985; Freuder and Elfe 1996",
        cites=("freuder1985sufficient", "freuder1996neighborhood"),
        post="binary.inverse:Inverse",
        revises="set",
        options=(Option("k", "integer", None, "variables in a set: 2 is ac, 3 is pic", minimum=2, required=True),),
    ),
    *[
        _path(
            name,
            f"strong path consistency: {summary}",
            "binary",
            "pc",
            reference,
            f"binary.{post}",
            revises=unit,
            cites=("montanari1974networks", key),
        )
        for name, summary, reference, key, post, unit in _PATH
    ],
    _by_pairs(
        "ij",
        "strong (i,j)-consistency, with nogoods; for small networks",
        applies="binary",
        level="ij:i={i},j={j}",
        reference="Freuder 1985",
        cites=("freuder1985sufficient",),
        post="binary.ij:StrongIj",
        revises="set",
        options=(
            Option("i", "integer", None, "the longest tuples that must extend", minimum=1, required=True),
            Option("j", "integer", 1, "how many more variables they must extend to", minimum=1),
        ),
    ),
)
