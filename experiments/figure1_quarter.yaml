title: "Figure 1a: the rotated quarter of annulus"
order: 37
measure: geometry
problem: problems/rotated_quarter.yaml
set: {threads: 1}
checks: []
tables: []
figures: {title: Rotated quarter of annulus, kind: solid, view: [68, 320]}
