"""A table on more variables than a NumPy array can have axes."""

import cspbench
from cspbench.model.instance import Instance


def test_conflicts_on_many_variables_of_one_value_are_tabulated():
    for forbidden, status in ((1, "SAT"), (0, "UNSAT")):
        instance = Instance()
        scope = [instance.add_variable(f"x{k}", [0]) for k in range(70)]
        instance.add_table(scope, [[forbidden] * 70], conflicts=True)
        assert cspbench.solve(instance, consistency="str2").status == status
