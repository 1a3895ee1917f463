# Barták, Figure 9: how many values each consistency removes, from the weakest to the strongest.
# The order is partial: NIC and SAC, for one, are incomparable.
# The survey has no experiment: these are a sparse and a dense series, small enough for path consistency.
time_limit: 10m
memory_limit: 4096
instances:
  sparse: {generate: binary-30-10-15-40..80, count: 50}
  dense: {generate: binary-30-10-50-20..70, count: 50}
defaults:
  node_limit: 0                            # propagate once, and do not search
solvers:
  AC: {consistency: ac}
  RPC: {consistency: rpc}
  PIC: {consistency: pic}
  Max-RPC: {consistency: maxrpc}
  NIC: {consistency: nic}
  SAC: {consistency: sac}
  SRPC: {consistency: srpc}
  strong-PC: {consistency: pc2}
report:
  labels: {mean removed: "% removed", median removed: "% of values removed"}
  tables:
    figure-9: {rows: solver, columns: [series, show], show: [refuted, mean removed]}
  plots:
    figure-9: {kind: curve, x: tightness, show: median removed, width: 1}
