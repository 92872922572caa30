#!/bin/sh
# Runs a job as N shards, on a cluster that allows no daemon. The spec needs a seed.
#
#     sbatch --array=1-100 shards.sbatch spec.json 100
#     percwalk merge parts/*.part > job.json
#
# A shard saves as it goes. If `merge` names some as missing, submit just those, with the same N,
# and they carry on:
#
#     sbatch --array=7,41-43 shards.sbatch spec.json 100
#
# Further arguments go to `percwalk run`, such as --image scan.tif.
#
# The memory below suits walks on a lattice. For walks on an image add 2.5 bytes a voxel, as in
# `sbatch --mem=8G`; a solve needs twice its solver's memory. Where Slurm does not manage memory and
# refuses the request, give `--mem=0`.

#SBATCH --job-name=percwalk
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=60
#SBATCH --requeue
#SBATCH --open-mode=append

set -eu
spec=${1:?give the spec and the number of shards}
shards=${2:?give the number of shards}
shard=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}
shift 2

mkdir -p parts
exec percwalk run "$spec" --shard "$shard/$shards" --part "parts/$shard.part" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
