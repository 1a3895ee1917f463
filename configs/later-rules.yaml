# At which nodes should POAC run?
time_limit: 10m
memory_limit: 4GB
instances:
  binary-35-17-44-31: {generate: binary-35-17-44-31, count: 50}
  binary-105-20-5-65: {generate: binary-105-20-5-65, count: 50}
  rand-3-20-20-60-632: {generate: rand-3-20-20-60-632, count: 50}
  aim-like: {generate: "aim-like-200-1.6,2,3.4,6", count: 4}
  dubois: {generate: dubois-20..30}
defaults: {consistency: poac}
solvers:
  never: {consistency: ac}
  always: {}
  top: {when: {depth: {max: 2}}}
  fourth: {when: {every: 4}}
  prepeak: {when: prepeak}
  bandit: {when: bandit}
  trials: {when: trials}
report:
  tables:
    verdicts: {rows: solver, columns: show, show: [verdict, time ratio, node ratio]}
    per-series: {rows: series, columns: solver, show: PAR1}
