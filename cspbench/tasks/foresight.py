"""Finds the mistakes in a config's `report` before its sweep runs, as far as they can be known then."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from cspbench.catalogue import built_in_counters
from cspbench.config.plugins.counters import counters_in
from cspbench.config.solvers import Config
from cspbench.display import printable
from cspbench.errors import CspbenchError
from cspbench.presentation import Presentation, choices, mistake
from cspbench.report.baselines import variant_of
from cspbench.report.specified.layout import check_section, layout_of
from cspbench.report.specified.vocabulary import COUNTER, Vocabulary
from cspbench.runner.sweep import identity, recipes
from cspbench.runner.sweep.instances import InstanceFile
from cspbench.xcsp.files import as_utf8, head_of


def check_report(
    config: Config,
    report: Presentation,
    files: Sequence[InstanceFile],
    warn: Callable[[str], None],
) -> None:
    solvers = {
        name: variant_of(name, identity.resolved(solver, config.plugins), "", solver.dimensions)
        for name, solver in {**config.solvers, **config.left_out}.items()
    }
    series = [*(each.name for each in config.instances), *(printable(each.series) for each in files)]
    parameters = [name for each in config.instances for name in recipes.parameters_of(each)]
    in_plugins = [counters_in(plugin) for plugin in config.plugins]
    counters = [*(name for names, _ in in_plugins for name in names), *built_in_counters()]
    vocabulary = Vocabulary(
        solvers,
        list(dict.fromkeys(series)),
        dict.fromkeys([*parameters, *(name for each in files for name in _parameters_in(each))]),
        dict.fromkeys(counters),
        has_other_counters=any(may_have_others for _, may_have_others in in_plugins),
    )
    for specification in (*report.tables, *report.plots):
        for word, _, measure, _ in layout_of(specification, vocabulary).statistics:
            if measure and measure.kind == COUNTER and measure.key.rpartition(".")[2] not in counters:
                cause = f"only the runs will tell whether a plugin counts '{measure.key}'"
                warn(str(mistake(word, cause + choices(measure.key, counters))))
    check_section(report, vocabulary)


def _parameters_in(instance: InstanceFile) -> Iterator[str]:
    """The keys in its `note`, without reading the rest of the file."""
    with suppress(CspbenchError):
        head = as_utf8(head_of(instance.path)).decode(errors="replace") if instance.path else ""
        opening = head[: head.find("<variables")].replace("&quot;", '"')
        yield from re.findall(r'"([^"]+)"\s*:', opening)
