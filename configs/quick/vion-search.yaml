# Fewer variables, with the same domains, tightness and constraints per variable, so that it takes a few minutes at most.
extends: ../vion-search.yaml
time_limit: 10
instances:
  "(75, 20, 7%, t)": {generate: "binary-75-20-7-60..70:2", count: 3}
  "(75, 25, 7%, t)": {generate: "binary-75-25-7-63..73:2", count: 3}
  "(79, 20, 7%, t)": {generate: "binary-79-20-7-59..69:2", count: 3}
  "(75, 20, 8.4%, t)": {generate: "binary-75-20-8.4-54..64:2", count: 3}
