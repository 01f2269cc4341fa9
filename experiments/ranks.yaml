title: Strong scaling over MPI ranks
description: GMRES on the rotated quarter at degree 3, with one thread in each rank.
order: 90
measure: solve
problem: problems/rotated_quarter.yaml
set: {method: gmres, preconditioner: geometric, degree: 3, threads: 1}
sweep:
  elements: [16, 32, 64]
  ranks: [1, 2, 4]
tiers: {quick: {elements: 16}, standard: {elements: 32}}
checks: {name: speedup, metric: solve_s, rule: gain, to: {ranks: 1}}
tables:
  - {rows: elements, columns: ranks, show: [solve_s, speedup]}
  - {rows: elements, columns: ranks, show: [iterations, peak_memory_bytes]}
figures: {x: ranks, y: speedup, log: none}
