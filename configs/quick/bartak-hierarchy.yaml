# Fewer instances, so that it takes a few minutes at most.
extends: ../bartak-hierarchy.yaml
time_limit: 20
instances:
  sparse: {generate: "binary-30-10-15-40..80:4", count: 3}
  dense: {generate: "binary-30-10-50-20..70:5", count: 3}
