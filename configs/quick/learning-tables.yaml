# Fewer and smaller instances, so that it takes a few minutes at most.
extends: ../learning-tables.yaml
time_limit: 10
instances:
  rand-3-14-20-42-632: {generate: rand-3-14-20-42-632, count: 8}
  aim-like: {generate: "aim-like-200-1.6,2,3.4,6", count: 2}
  dubois: {generate: dubois-15..20}
