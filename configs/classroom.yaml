# Three steps from plain backtracking to MAC, for `cspbench trace`; see docs/guides/trace.md.
defaults: {var_order: lex}
solvers:
  BT: {search: bt}
  FC: {search: fc}
  MAC: {consistency: ac3, branching: d-way}
