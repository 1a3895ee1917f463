"""A config with only some of its solvers, or with other limits."""

from collections.abc import Sequence
from dataclasses import replace

from cspbench.config.solvers import Config


def overridden(config: Config, names: Sequence[str], time: float | None, memory: float | None) -> Config:
    chosen = set()
    for name in names:
        grid = [each for each in config.solvers if each.startswith(f"{name}[") and name not in config.solvers]
        chosen.update(grid or [config.solver(name).name])
    solvers = {
        name: replace(
            each, limits=replace(each.limits, time=time or each.limits.time, memory=memory or each.limits.memory)
        )
        for name, each in config.solvers.items()
        if name in chosen or not names
    }
    left_out = {name: each for name, each in config.solvers.items() if name not in solvers}
    return replace(config, solvers=solvers, left_out=left_out)
