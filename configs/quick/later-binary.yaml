# Fewer and smaller instances, so that it takes a few minutes at most.
extends: ../later-binary.yaml
time_limit: 10
instances:
  binary-27-17-58-31: {generate: binary-27-17-58-31, count: 8}
  binary-85-20-6.2-65: {generate: binary-85-20-6.2-65, count: 8}
