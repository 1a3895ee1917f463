# Fewer and smaller instances, so that it takes a few minutes at most.
extends: ../vion-mixing.yaml
time_limit: 30
instances:
  "(35, 17, 44%, 31%)": {generate: binary-35-17-44-31, count: 5}
  "(105, 20, 5%, 65%)": {generate: binary-105-20-5-65, count: 5}
  "(25, 17, 62.3%, 31%)+(70, 20, 7.5%, 65%)": {generate: concatenated-25-17-62.3-31-70-20-7.5-65, count: 12}
  "(73, 20, 7.6%, 64%)": {generate: binary-73-20-7.6-64, count: 5}
  "(25, 17, 62.3%, 31%)+(73, 20, 7.6%, 64%)": {generate: concatenated-25-17-62.3-31-73-20-7.6-64, count: 12}
