# Do the pairwise consistencies still pay when search learns? Each solver is set against the arc consistency of its
# own search and family: FPWC and POAC against CT, and HOSTR against STR2.
time_limit: 10m
memory_limit: 4GB
instances:
  rand-3-20-20-60-632: {generate: rand-3-20-20-60-632, count: 50}
  aim-like: {generate: "aim-like-200-1.6,2,3.4,6", count: 4}
  dubois: {generate: dubois-20..30}
defaults: {restarts: luby, restart_base: 50, phase_saving: true}
solvers:
  CT: {consistency: ac, nogoods: true}
  FPWC: {consistency: fpwc, nogoods: true}
  POAC: {consistency: poac, nogoods: true}
  STR2: {consistency: str2, nogoods: true}
  HOSTR: {consistency: hostr, nogoods: true}
  CT-learning: {consistency: ac, learning: true}
  FPWC-learning: {consistency: fpwc, learning: true}
  POAC-learning: {consistency: poac, learning: true}
  STR2-learning: {consistency: str2, learning: true}
  HOSTR-learning: {consistency: hostr, learning: true}
report:
  tables:
    ct-plain:
      rows: [solver, series]
      show: [relative nodes, relative cpu]
      solvers: [FPWC, POAC]
      baseline: CT
    ct-learning:
      rows: [solver, series]
      show: [relative nodes, relative cpu]
      solvers: [FPWC-learning, POAC-learning]
      baseline: CT-learning
    str2-plain:
      rows: [solver, series]
      show: [relative nodes, relative cpu]
      solvers: [HOSTR]
      baseline: STR2
    str2-learning:
      rows: [solver, series]
      show: [relative nodes, relative cpu]
      solvers: [HOSTR-learning]
      baseline: STR2-learning
