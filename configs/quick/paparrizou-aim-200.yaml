# Fewer instances, so that it takes a few minutes at most.
extends: ../paparrizou-aim-200.yaml
time_limit: 5
instances:
  Aim-200: {generate: ["aim-like-200-1.6,2", "aim-like-200-1.6,2-unsat"]}
