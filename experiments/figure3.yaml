title: Setup and application of the preconditioner (Figure 3)
description: >
  The geometric preconditioner on the rotated quarter, against the number N of unknowns. One
  application takes a number of operations proportional to N^(5/4). On coarse meshes the setup is
  mostly a fixed cost, which lowers its fitted exponent.
order: 55
measure: solve
problem: problems/rotated_quarter.yaml
set: {method: gmres, preconditioner: geometric, threads: 1}
sweep:
  elements: [8, 16, 32, 64, 128]
  degree: [1, 2, 3, 4, 5]
tiers: {quick: {elements: 16}, standard: {elements: 32}}
checks:
  - {metric: setup_s, rule: report}
  - {metric: apply_s, rule: report}
  - {name: setup_exponent, metric: setup_s, rule: exponent, along: elements, against: dofs}
  - {name: apply_exponent, metric: apply_s, rule: exponent, along: elements, against: dofs}
tables:
  - {rows: elements, columns: degree, show: [setup_s, setup_exponent]}
  - {rows: elements, columns: degree, show: [apply_s, apply_exponent]}
figures:
  - name: setup
    title: Setup (fitted exponent in brackets)
    x: dofs
    y: setup_s
    series: degree
    legend: setup_exponent
    log: xy
    guides: {slope: 1, label: N}
  - name: application
    title: One application (fitted exponent in brackets)
    x: dofs
    y: apply_s
    series: degree
    legend: apply_exponent
    log: xy
    guides: [{slope: 1, label: N}, {slope: 1.25, label: N^(5/4)}]
