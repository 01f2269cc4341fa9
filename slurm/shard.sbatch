#!/usr/bin/env bash
# One task of the array that slurm/submit starts. Arguments: SHARDS KRONHEAT ARGUMENT...
#SBATCH --job-name=kronheat
exec "${@:2}" --shard "${SLURM_ARRAY_TASK_ID:?this script belongs in a job array}/$1"
