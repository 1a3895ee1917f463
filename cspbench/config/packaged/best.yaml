# Everything together, for when only the answer matters. It may change from one release to the next.
solvers:
  best:
    cliques: true
    learning: true
    plain_turns: true
    adaptive_turns: true
    lns: true
    symmetric_lns: true
    relaxation: true
    cores: true
    local_search: true
    symmetries: true
    optimisation: doubling
    var_order: rotate
    val_order: rotate
    restarts: luby
    restart_base: 50
    phase_saving: true
    solution_saving: true
