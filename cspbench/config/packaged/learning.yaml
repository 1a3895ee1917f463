# Clause learning, with short time slices of plain search for the instances on which it does not pay.
solvers:
  learning:
    learning: true
    plain_turns: true
    cliques: true
    var_order: rotate
    val_order: rotate
    restarts: luby
    restart_base: 50
    phase_saving: true
    solution_saving: true
