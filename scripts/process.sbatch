#!/bin/bash
# Runs `zenwet process` as a Slurm job array, one shard a task. The arguments are those of `zenwet process`:
#
#   sbatch --array=1-20 scripts/process.sbatch rinex/ --out results --offline
#
# To repeat some tasks, give the number of shards again. Finished station-days are skipped:
#
#   SHARDS=20 sbatch --array=7,12 scripts/process.sbatch rinex/ --out results --offline
#
# ZENWET names the program if it is not on the PATH.
#
#SBATCH --job-name=zenwet
#SBATCH --output=zenwet-%A_%a.log
#SBATCH --requeue
set -euo pipefail

: "${SLURM_ARRAY_TASK_ID:?submit this script with sbatch --array=1-N}"
if [[ -z ${SHARDS:-} ]]; then
    if ((SLURM_ARRAY_TASK_MIN != 1 || SLURM_ARRAY_TASK_COUNT != SLURM_ARRAY_TASK_MAX)); then
        echo "error: the array is not 1-N, so set SHARDS to the number of shards" >&2
        exit 2
    fi
    SHARDS=$SLURM_ARRAY_TASK_COUNT
fi

exec "${ZENWET:-zenwet}" process "$@" --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --jobs "${SLURM_CPUS_PER_TASK:-1}"
