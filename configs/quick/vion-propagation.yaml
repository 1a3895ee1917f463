# Fewer instances, so that it takes a few minutes at most.
extends: ../vion-propagation.yaml
time_limit: 20
instances:
  "(200, 30, 15%, t)": {generate: "binary-200-30-15-60..86:2"}
  "(200, 30, 30%, t)": {generate: "binary-200-30-30-60..86:2"}
