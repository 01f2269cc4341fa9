title: The rotated quarter of annulus (Figure 1a)
order: 37
measure: geometry
problem: problems/rotated_quarter.yaml
checks: []
figures: {title: Rotated quarter of annulus, kind: solid, view: [68, 320]}
