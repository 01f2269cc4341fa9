#!/usr/bin/env bash
# The job that follows the array of slurm/submit. Arguments: KRONHEAT DIR
#SBATCH --job-name=kronheat-report
exec "$1" report -- "$2"
