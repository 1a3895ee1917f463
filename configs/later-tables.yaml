# STRbit between Compact-Table and STR2. All three search one tree.
time_limit: 10m
memory_limit: 4GB
instances:
  rand-3-20-20-60-632: {generate: rand-3-20-20-60-632, count: 50}
  aim-like: {generate: "aim-like-200-1.6,2,3.4,6", count: 4}
  dubois: {generate: dubois-20..30}
defaults: {var_order: dom/ddeg}
solvers:
  CT: {consistency: ct}
  STRbit: {consistency: strbit}
  STR2: {consistency: str2}
report:
  tables:
    verdicts: {rows: solver, columns: show, show: [verdict, time ratio, node ratio]}
    per-series: {rows: series, columns: solver, show: [solved, relative cpu]}
