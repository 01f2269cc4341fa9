title: Thread scaling
description: The rotated quarter at degree 3, on as many threads as the machine has cores for.
order: 85
measure: solve
problem: problems/rotated_quarter.yaml
set: {preconditioner: geometric, degree: 3}
sweep:
  method: [gmres, compressed]
  elements: [16, 32, 64]
  threads: [1, 2, 4, 8, 16]
tiers: {quick: {elements: 16}, standard: {elements: 32}}
oversubscribe: false
checks: {name: speedup, metric: solve_s, rule: gain, to: {threads: 1}}
tables: {rows: elements, columns: threads, show: [solve_s, speedup]}
figures: {x: threads, y: speedup, log: none}
