"""Singleton consistencies. SAC-3 probes along branches; the others go value by value, as plugins can."""

from functools import partial

from cspbench.solver.options import Option
from cspbench.solver.registry import Algorithm

_VARIABLES = Option("variables", "patterns", None, "probe only the variables with these names or patterns")
_SINGLETON = ("debruyne1997practicable", "lecoutre2005greedy", "bessiere2011efficient")
_PARTITION = ("bennaceur2001partition", "balafrej2014adaptive")

_on_any = partial(Algorithm, applies="any", baseline="ac", revises="mixed")

ALGORITHMS: tuple[Algorithm, ...] = (
    _on_any(
        "singleton",
        "a value stays if assigning it survives another consistency",
        level="singleton:of={of},variables={variables}",
        reference="Debruyne and Bessiere 1997; Lecoutre and Cardon 2005 (SAC-3)",
        cites=_SINGLETON,
        post="singleton.sac3:Singleton",
        options=(Option("of", "consistency", "ac", "what a probe enforces"), _VARIABLES),
    ),
    _on_any(
        "sac",
        "singleton arc consistency",
        level="sac",
        reference="Debruyne and Bessiere 1997; Lecoutre and Cardon 2005 (SAC-3)",
        cites=_SINGLETON,
        post="singleton.sac3:post_sac",
        options=(_VARIABLES,),
        posts_in_bulk=True,
    ),
    _on_any(
        "srpc",
        "singleton restricted path consistency",
        level="srpc",
        reference="Debruyne and Bessiere 1997; Lecoutre and Cardon 2005 (SAC-3)",
        cites=(*_SINGLETON, "berlandier1995improving"),
        post="singleton.sac3:post_srpc",
        baseline="ac3bit",
        options=(_VARIABLES,),
    ),
    _on_any(
        "sac1",
        "singleton arc consistency, with one probe for each value",
        level="sac",
        reference="Debruyne and Bessiere 1997 (SAC-1)",
        cites=("debruyne1997practicable",),
        post="singleton.posting:post_sac1",
        posts_in_bulk=True,
    ),
    _on_any(
        "nsac",
        "neighbourhood singleton arc consistency",
        level="nsac",
        reference="Wallace 2015 (NSACQ)",
        cites=("wallace2015sac",),
        post="singleton.posting:post_nsac",
    ),
    _on_any(
        "poac",
        "partition-one arc consistency: keeps the union of what a variable's probes leave",
        level="poac",
        reference="Bennaceur and Affane 2001; Balafrej, Bessiere, Bouyakhf and Trombettoni 2014 (POAC-1)",
        cites=_PARTITION,
        post="singleton.posting:post_poac",
        posts_in_bulk=True,
    ),
    _on_any(
        "apoac",
        "poac that stops after a number of variables, which it learns during search",
        level="poac",
        at_least="ac",
        reference="Balafrej, Bessiere, Bouyakhf and Trombettoni 2014",
        cites=_PARTITION,
        post="singleton.posting:post_apoac",
        options=(
            Option("period", "integer", 100, "the calls in a cycle, of which a tenth learn", minimum=10, maximum=10**5),
            Option("drop", "number", 0.05, "the share of the log-volume that makes a drop", minimum=0, maximum=1),
            Option("percentile", "integer", 70, "of the last drops, which gives the cutoff", minimum=1, maximum=100),
        ),
        posts_in_bulk=True,
    ),
    _on_any(
        "scdc",
        "strong conservative dual consistency: probes also remove pairs from binary constraints",
        level="scdc",
        reference="Lecoutre, Cardon and Vion 2007 and 2011 (sCDC1)",
        cites=("lecoutre2007conservative", "lecoutre2011second"),
        post="singleton.posting:post_scdc",
    ),
)
