# One instance of each kind, so that it takes a few minutes at most.
extends: ../paparrizou-preprocessing.yaml
time_limit: 10
instances:
  Random-fcd: {generate: rand-3-20-20-60-632-fcd}
  Random: {generate: rand-3-20-20-60-632}
  Positive-table-8: {generate: rand-8-20-5-18-800}
  Positive-table-10: {generate: rand-10-20-10-5-10000}
  BDD: {generate: bdd-like-21-133-18-78}
  Dubois: {generate: dubois-21}
  Aim-100: {generate: ["aim-like-100-1.6,2", "aim-like-100-1.6,2-unsat"]}
  Aim-200: {generate: ["aim-like-200-1.6,2", "aim-like-200-1.6,2-unsat"]}
