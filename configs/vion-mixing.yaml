# Vion, Petit and Jussien, Table 1: two consistencies in one model.
time_limit: 1h
memory_limit: 4096
instances:
  "(35, 17, 44%, 31%)": {generate: binary-35-17-44-31, count: 50}
  "(105, 20, 5%, 65%)": {generate: binary-105-20-5-65, count: 50}
  "(35, 17, 44%, 31%)+(105, 20, 5%, 65%)": {generate: concatenated-35-17-44-31-105-20-5-65, count: 50}
  "(110, 20, 5%, 64%)": {generate: binary-110-20-5-64, count: 50}
  "(35, 17, 44%, 31%)+(110, 20, 5%, 64%)": {generate: concatenated-35-17-44-31-110-20-5-64, count: 50}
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
  # AC on the dense part and L-Max-RPC on the rest. Only the concatenated series have these parts: elsewhere it is AC.
  AC-3rm+L-Max-RPC:
    groups: [{select: {in_triangle: true, ids: ["sparse*"]}, consistency: lmaxrpc}]
report:
  tables:
    table-1:
      rows: series
      columns: solver
      solvers: [AC-3rm, L-Max-RPC, AC-3rm+L-Max-RPC]
      show: [median cpu, median nodes]
      counts: false
      abbreviate: true
      labels:
        series: ""
        median cpu: {text: cpu (s), latex: '\emph{cpu (s)}'}
        median nodes: {text: nodes, latex: '\emph{nodes}'}
