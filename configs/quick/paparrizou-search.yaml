# Fewer and smaller instances, so that it takes a few minutes at most.
extends: ../paparrizou-search.yaml
time_limit: 6
instances:
  Random-fcd: {generate: rand-3-12-20-36-632-fcd, count: 3}
  Random: {generate: rand-3-12-20-36-632, count: 3}
  Positive-table-8: {generate: rand-8-11-5-10-800, count: 2}
  Positive-table-10: {generate: rand-10-20-10-5-10000, count: 2}
  BDD: {generate: bdd-like-21-133-18-78, count: 2}
  Dubois: {generate: dubois-14..17}
  Aim-100: {generate: ["aim-like-100-1.6,2", "aim-like-100-1.6,2-unsat"]}
