#!/usr/bin/env bash
# Solving within what a batch system or a shell has set up. The variables stand in for Slurm.
source "$(dirname "$0")/cli.sh"
export ASAN_OPTIONS=${ASAN_OPTIONS-}:detect_leaks=0 # Open MPI does not free all that it allocates
export OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self
printf '%s\n' 'geometry: {box: [1, 1, 1]}' 'source: 1' 'elements: 2' >cube.yaml

# In the shell of `srun -n 4 --pty bash`, with any process manager, a solve is on its own.
step=(SLURM_STEP_NUM_TASKS=4 "SLURM_TASK_PID=$$")
for manager in NONE=1 PMI_SIZE=4 PMIX_RANK=0; do
    exits 0 env "${step[@]}" SLURM_PTY_PORT=1 $manager "$kronheat" solve cube.yaml --json
    near "$(value ranks)" 1 0
done
SLURM_STEP_NUM_TASKS=4 solve cube.yaml

# But four tasks that srun started and MPI does not connect must not pass for one solve.
# shellcheck disable=SC2016 # the inner shell's own number
exits 3 sh -c 'SLURM_STEP_NUM_TASKS=4 SLURM_TASK_PID=$$ exec "$0" solve cube.yaml' "$kronheat"
says '4 ranks were launched'

# Under a ulimit, a solve that cannot fit is refused at once. The sanitizers cannot start there.
if ! grep -q __asan_init "$kronheat"; then
    (
        ulimit -v $((2 << 20))
        OPENBLAS_NUM_THREADS=1 expect 3 solve cube.yaml --method gmres --elements 110 --threads 1
        has err 'budget'
    )
fi
