# Paparrizou and Stergiou, Table 1: the times to build each algorithm's structures and to run it once.
time_limit: 6h
memory_limit: 4GB
instances:
  Random-fcd: {generate: rand-3-20-20-60-632-fcd, count: 50}
  Random: {generate: rand-3-20-20-60-632, count: 50}
  Positive-table-8: {generate: rand-8-20-5-18-800, count: 20}
  Positive-table-10: {generate: rand-10-20-10-5-10000, count: 20}
  BDD: {generate: bdd-like-21-133-18-78, count: 20}
  Dubois: {generate: dubois-21}
  Aim-100: {generate: ["aim-like-100-1.6,2", "aim-like-100-1.6,2-unsat"], count: 4}
  Aim-200: {generate: ["aim-like-200-1.6,2", "aim-like-200-1.6,2-unsat"], count: 4}
defaults:
  node_limit: 0                            # propagate once, and do not search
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
    table-1:
      rows: series
      columns: solver
      show: [mean init_ms, mean preprocess_ms]
      counts: false
      labels: {series: Problem class, mean init_ms: i, mean preprocess_ms: p}
