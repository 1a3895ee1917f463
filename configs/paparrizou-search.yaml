# Paparrizou and Stergiou, Tables 2 and 3 and Figures 4 to 7: each algorithm maintained during search.
time_limit: 6h
memory_limit: 4GB
instances:
  Random-fcd: {generate: rand-3-20-20-60-632-fcd, count: 50}
  Random: {generate: rand-3-20-20-60-632, count: 50}
  Positive-table-8: {generate: rand-8-20-5-18-800, count: 20}
  Positive-table-10: {generate: rand-10-20-10-5-10000, count: 20}
  BDD: {generate: bdd-like-21-133-18-78, count: 20}
  Dubois: {generate: dubois-20..27}
  Aim-100: {generate: ["aim-like-100-1.6,2", "aim-like-100-1.6,2-unsat"], count: 4}
defaults:
  var_order: dom/ddeg
  branching: d-way                         # with it, GAC takes the paper's 1,110 nodes on rand-10
solvers:
  STR2: {consistency: str2}
  GAC-va: {consistency: gac-va}            # the paper takes this one from Abscon
  maxRPWC1: {consistency: maxrpwc1}
  HOSTR2h: {consistency: {name: hostr, lookup: hybrid, supports: valid}}    # as Function 6 has it
  maxRPWC+r: {consistency: maxrpwc+r}
  maxRPWC+: {consistency: maxrpwc+}
  eSTR2w: {consistency: estr2w}
report:
  tables:
    table-2:
      rows: instance
      columns: solver
      show: [cpu, nodes]
      labels: {instance: Instance, cpu: t, nodes: n}
    table-3:
      rows: series
      columns: solver
      show: [mean cpu, mean nodes, median cpu, median nodes]
      counts: false
      labels:
        series: Class
        mean cpu: {latex: $t$}
        mean nodes: {latex: $n$}
        median cpu: {latex: $t_m$}
        median nodes: {latex: $n_m$}
  plots:
    figure-4: {kind: scatter, solvers: [maxRPWC+r, HOSTR2h]}
    figure-5: {kind: scatter, solvers: [maxRPWC+r, maxRPWC1]}
    figure-6: {kind: scatter, solvers: [maxRPWC+r, STR2]}
    figure-7: {kind: scatter, solvers: [HOSTR2h, STR2]}
