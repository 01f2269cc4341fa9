# For `make compare-release`.
title: The cost of --errors
description: >
  The total ends before the errors are computed, so they take what the process has beyond it. The
  gain compares two processes, and so has the noise of both.
order: 1
problem: ../problems/rotated_quarter.yaml
measure: command
command: [kronheat-current, solve, "{problem}", --elements=96, --degree=3, --threads=1, "--errors={errors}", --json]
set: {threads: 1}
repetitions: 5
sweep: {errors: ["false", "true"]}
checks: {name: gain, metric: process_s, rule: gain, to: {errors: "false"}, where: {errors: "true"}}
tables: {rows: errors, show: [process_s, total_s, solve_s, gain]}
figures: []
