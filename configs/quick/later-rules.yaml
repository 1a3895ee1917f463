# Fewer and smaller instances, so that it takes a few minutes at most.
extends: ../later-rules.yaml
time_limit: 10
instances:
  binary-27-17-58-31: {generate: binary-27-17-58-31, count: 8}
  binary-85-20-6.2-65: {generate: binary-85-20-6.2-65, count: 8}
  rand-3-14-20-42-632: {generate: rand-3-14-20-42-632, count: 8}
  aim-like: {generate: "aim-like-200-1.6,2,3.4,6", count: 2}
  dubois: {generate: dubois-15..20}
