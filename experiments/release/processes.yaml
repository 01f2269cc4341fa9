# For `make compare-release`. Version 0.1 must be able to read the problems.
title: Whole processes against version 0.1
measure: command
command: ["kronheat-{build}", solve, "{problem}", "--threads={threads}", --json]
sweep:
  - problem: [problems/laser.yaml, problems/bump.yaml, problems/torch.yaml, problems/warped.yaml]
    build: released
    threads: 1
  - problem: [problems/laser.yaml, problems/bump.yaml, problems/torch.yaml, problems/warped.yaml]
    build: current
    threads: [1, 2]
oversubscribe: false
repetitions: 3
# Both builds are held to these, so they agree with each other. The bound is the solver's tolerance.
reference: {file: probes.csv, label: version 0.1, source: what commit dc2ed65 prints}
checks:
  - {name: probe_distance, metric: probes, rule: error, bound: 1e-8}
  - {name: gain_over_release, metric: process_s, rule: gain, to: {build: released}, where: {build: current, threads: 1}}
  - {name: gain_from_threads, metric: process_s, rule: gain, to: {threads: 1}, where: {threads: 2}}
tables:
  - {title: One thread, where: {threads: 1}, rows: problem, columns: build, show: [process_s, gain_over_release, probe_distance]}
  - {title: Two threads, where: {build: current}, rows: problem, columns: threads, show: [process_s, gain_from_threads, probe_distance]}
figures: []
