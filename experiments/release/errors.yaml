# For `make compare-release`.
title: The cost of --errors
description: A gain of 0.75 means that the errors add a third to the process.
order: 1
problem: ../problems/rotated_quarter.yaml
measure: command
command: [kronheat-current, solve, "{problem}", --elements=96, --degree=3, --threads=1, "--errors={errors}", --json]
set: {threads: 1}
repetitions: 5
sweep: {errors: ["false", "true"]}
checks: {name: gain, metric: process_s, rule: gain, to: {errors: "false"}, where: {errors: "true"}}
tables: {rows: errors, show: [process_s, solve_s, gain]}
figures: []
