# Barták, section 5: what a redundant constraint, a dual model, symmetry breaking and a disjunction's form change.
# Compare the models within a series, by values removed and by nodes. See docs/guides/modelling.md.
time_limit: 10m
memory_limit: 4096
instances:
  redundant: {files: ../instances/modelling/redundant}
  dual: {files: ../instances/modelling/dual}
  symmetry: {files: ../instances/modelling/symmetry}
  disjunction: {files: ../instances/modelling/disjunction}
defaults: {var_order: dom, all: true}
solvers:
  AC: {consistency: ac}
  SAC-first: {consistency: ac, preprocess: sac}    # once, before search
report:
  tables:
    modelling:
      rows: [series, instance]
      columns: [solver, show]
      show: [removed, nodes, cpu]
      labels: {instance: model, removed: "% removed", cpu: CPU (s)}
