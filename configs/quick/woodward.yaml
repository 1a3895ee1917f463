# Fewer and smaller instances, so that it takes a few minutes at most.
extends: ../woodward.yaml
time_limit: 10
instances:
  aim-50: {generate: ["aim-like-50-1.6,2,3.4,6", "aim-like-50-1.6,2-unsat"]}
  aim-100: {generate: ["aim-like-100-1.6,2,3.4,6", "aim-like-100-1.6,2-unsat"]}
  aim-200: {generate: ["aim-like-200-1.6,2,3.4,6", "aim-like-200-1.6,2-unsat"]}
  rand-3: {generate: rand-3-12-20-36-632, count: 4}
  rand-3-fcd: {generate: rand-3-12-20-36-632-fcd, count: 4}
  rand-8: {generate: rand-8-11-5-10-800, count: 2}
  rand-10: {generate: rand-10-20-10-5-10000, count: 3}
  dag: {generate: dag-like, count: 2}
  dubois: {generate: dubois-14..17}
  pret: {generate: pret-like-48, count: 3}
  all-interval: {generate: all-interval-9..12}
  tsp: {generate: tsp-like-10, count: 3}
  crossword: {generate: ["crossword-like-4-5,6", "crossword-like-5-5,6"]}
