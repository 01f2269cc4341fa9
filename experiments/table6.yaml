title: The hollow torus, of assumed shape (Table 6)
description: >
  Variable conductivity. The counts belong to another shape than the paper's, so they cannot be
  compared cell by cell; what is judged is how much the geometric preconditioner gains.
caveat: The shape of the torus is assumed; the paper gives no dimensions.
order: 60
measure: solve
problem: problems/hollow_torus.yaml
set: {method: gmres, threads: 1}
sweep:
  preconditioner: [parametric, geometric]
  elements: [8, 16, 32, 64]
  degree: [1, 2, 3, 4, 5]
tiers: {quick: {elements: 16}, standard: {elements: 32}}
reference:
  file: reference/table6.csv
  label: paper
  source: Table 6 of Loli, Montardini, Sangalli and Tani
  hardware: one thread of an Intel Core i7-5820K, in MATLAB
checks:
  - metric: iterations
    rule: fraction
    of: {preconditioner: geometric}
    to: {preconditioner: parametric}
    relative: 0.5
    bound: 40
  - {metric: solve_s, rule: report}
tables:
  - {title: Parametric preconditioner, where: {preconditioner: parametric},
     rows: elements, columns: degree, show: [iterations, solve_s]}
  - {title: Geometric preconditioner, where: {preconditioner: geometric},
     rows: elements, columns: degree, show: [iterations, solve_s]}
figures: []
