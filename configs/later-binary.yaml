# Do RPC3 and maxRPC3rm pay against arc consistency that checks one pair at a time, as they do?
# Constraints that are not binary get `ac` in all five.
time_limit: 10m
memory_limit: 4GB
instances:
  binary-35-17-44-31: {generate: binary-35-17-44-31, count: 50}
  binary-105-20-5-65: {generate: binary-105-20-5-65, count: 50}
solvers:
  AC3rm: {groups: [{select: {arity: 2}, consistency: ac3rm}]}
  lRPC3: {groups: [{select: {arity: 2}, consistency: lrpc3}]}
  RPC3: {groups: [{select: {arity: 2}, consistency: rpc3}]}
  maxRPC3rm: {groups: [{select: {arity: 2}, consistency: maxrpc3rm}]}
  Max-RPC-rm: {groups: [{select: {arity: 2}, consistency: maxrpc}]}
report:
  tables:
    verdicts: {rows: solver, columns: show, show: [verdict, time ratio, node ratio]}
    per-series: {rows: series, columns: solver, show: [solved, relative cpu]}
