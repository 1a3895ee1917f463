# Vion, Petit and Jussien, Table 1: two consistencies in one model.
# Instances: binary-35-17-44-31, binary-105-20-5-65, binary-110-20-5-64, and the first concatenated with the others.
time_limit: 1h
memory_limit: 4096
defaults:
  var_order: dom/ddeg
  branching: d-way                         # the paper does not name its branching
  consistency: ac3rm
solvers:
  AC-3rm: {}
  L-Max-RPC:
    groups: [{select: {in_triangle: true}, consistency: lmaxrpc}]
  # Not in the paper: the same pruning from one group, to show that the boundary between two groups costs nothing.
  L-Max-RPC-whole: {consistency: lmaxrpc}
  # AC on the dense part and L-Max-RPC on the rest. Only the concatenated series have these parts.
  AC-3rm+L-Max-RPC:
    groups: [{select: {in_triangle: true, ids: ["sparse*"]}, consistency: lmaxrpc}]
