# Paparrizou and Stergiou, the Aim-200 rows of Tables 2 and 3. For this series alone the paper uses dom/wdeg.
time_limit: 6h
memory_limit: 4GB
instances:
  Aim-200: {generate: ["aim-like-200-1.6,2", "aim-like-200-1.6,2-unsat"], count: 4}
defaults: {var_order: dom/wdeg, branching: d-way}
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
