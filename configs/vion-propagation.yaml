# Vion, Petit and Jussien, Figure 5: time, memory and values removed by the initial propagation, against tightness.
# The instances take over 10 GB.
time_limit: 10m
memory_limit: 4096
instances:
  "(200, 30, 15%, t)": {generate: binary-200-30-15-60..86, count: 50}
  "(200, 30, 30%, t)": {generate: binary-200-30-30-60..86, count: 50}
defaults:
  node_limit: 0                            # propagate once, and do not search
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
    figure-5:
      kind: curve
      x: tightness
      show: [median preprocess_ms, median memory, median removed]
      labels: {median preprocess_ms: cpu (ms), median memory: memory (MiB), median removed: "% removed"}
