# Barták, section 5: what a redundant constraint, a dual model, symmetry breaking and a disjunction's form change.
# Compare the models within a series, by values removed and by nodes. See docs/guides/modelling.md.
#   cspbench sweep instances/modelling --config configs/bartak-modelling.yaml
time_limit: 10m
memory_limit: 4096
defaults: {var_order: dom, all: true}
solvers:
  AC: {consistency: ac}
  SAC-first: {consistency: ac, preprocess: sac}    # once, before search
