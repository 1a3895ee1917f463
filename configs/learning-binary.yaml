# Does Max-RPC still pay when search learns? Each solver is set against the AC of its own search.
time_limit: 10m
memory_limit: 4GB
instances:
  binary-35-17-44-31: {generate: binary-35-17-44-31, count: 50}
  binary-105-20-5-65: {generate: binary-105-20-5-65, count: 50}
defaults: {restarts: luby, restart_base: 50, phase_saving: true}
solvers:
  AC: {consistency: ac3bit, nogoods: true}
  L-Max-RPC: {consistency: lmaxrpc-bit, nogoods: true}
  Max-RPC: {consistency: maxrpc-bit, nogoods: true}
  AC-learning: {consistency: ac3bit, learning: true}
  L-Max-RPC-learning: {consistency: lmaxrpc-bit, learning: true}
  Max-RPC-learning: {consistency: maxrpc-bit, learning: true}
report:
  tables:
    plain:
      rows: [solver, series]
      show: [relative nodes, relative cpu]
      solvers: [L-Max-RPC, Max-RPC]
      baseline: AC
    learning:
      rows: [solver, series]
      show: [relative nodes, relative cpu]
      solvers: [L-Max-RPC-learning, Max-RPC-learning]
      baseline: AC-learning
