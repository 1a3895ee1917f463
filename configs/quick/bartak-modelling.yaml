# The same instances, with a short limit.
extends: ../bartak-modelling.yaml
time_limit: 20
