# Vion, Petit and Jussien, Figure 6: time and nodes of a full search, against tightness.
# The reference series, then more values, more variables and a higher density, for which the paper gives no figure.
# Each range of tightness spans its series' change from satisfiable to unsatisfiable.
time_limit: 1h
memory_limit: 4096
instances:
  "(105, 20, 5%, t)": {generate: binary-105-20-5-60..70, count: 50}
  "(105, 25, 5%, t)": {generate: binary-105-25-5-63..73, count: 50}
  "(110, 20, 5%, t)": {generate: binary-110-20-5-59..69, count: 50}
  "(105, 20, 6%, t)": {generate: binary-105-20-6-54..64, count: 50}
defaults:
  var_order: dom/ddeg
  branching: d-way                         # the paper does not name its branching
  consistency: ac3rm
solvers:
  AC-3rm: {}
  # As in the paper, only the constraints in a triangle go to the strong consistency.
  Max-RPC:
    groups: [{select: {in_triangle: true}, consistency: maxrpc}]
  L-Max-RPC:
    groups: [{select: {in_triangle: true}, consistency: lmaxrpc}]
report:
  style: lncs
  plots:
    figure-6:
      kind: curve
      x: tightness
      show: [median cpu, median nodes]
      labels: {median cpu: cpu (s), median nodes: nodes}
