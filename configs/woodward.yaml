# Woodward, Schneider, Choueiry and Bessiere, Evaluations I to III: does the adaptive consistency track the better
# of its two ends?
time_limit: 1h
memory_limit: 4GB
instances:
  aim-50: {generate: ["aim-like-50-1.6,2,3.4,6", "aim-like-50-1.6,2-unsat"], count: 4}
  aim-100: {generate: ["aim-like-100-1.6,2,3.4,6", "aim-like-100-1.6,2-unsat"], count: 4}
  aim-200: {generate: ["aim-like-200-1.6,2,3.4,6", "aim-like-200-1.6,2-unsat"], count: 4}
  rand-3: {generate: rand-3-20-20-60-632, count: 50}
  rand-3-fcd: {generate: rand-3-20-20-60-632-fcd, count: 50}
  rand-8: {generate: rand-8-20-5-18-800, count: 20}
  rand-10: {generate: rand-10-20-10-5-10000, count: 20}
  dag: {generate: dag-like, count: 25}
  dubois: {generate: "dubois-20..30,50,100"}
  pret: {generate: pret-like-60, count: 4}
  all-interval: {generate: all-interval-6..30}
  tsp: {generate: tsp-like-20, count: 15}
  crossword: {generate: ["crossword-like-4-5,6", "crossword-like-5-5,6"], count: 10}
defaults: {var_order: dom/wdeg}
solvers:
  STR: {consistency: str2}                 # what the other two run on
  "R(*,2)C": {consistency: {name: rmc, m: 2}}
  "apc-R(*,2)C": {consistency: {name: apc-rmc, m: 2}}
report:
  tables:
    table-1:
      rows: show
      columns: solver
      show: [solved, solved alone, missed, mean cpu, median cpu]
      labels: {solved: solved by, solved alone: solved only by, mean cpu: mean CPU (s), median cpu: median CPU (s)}
    table-2:
      rows: [outcome, series]
      columns: [show, solver]
      show: [solved, mean cpu]
      baseline: "apc-R(*,2)C"
      labels: {series: benchmark, mean cpu: mean CPU (s)}
    table-3:
      rows: series
      columns: show
      solvers: ["apc-R(*,2)C"]
      show: [mean str_calls, mean strong_calls]
      counts: false
      labels: {series: benchmark, mean str_calls: STR calls, mean strong_calls: "R(*,2)C calls"}
