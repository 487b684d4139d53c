#!/usr/bin/env bash
# Submits a fit or a forecast to Slurm as a job array, and a merge that waits for it. Prints the merge's job number.
#
#   slurm.sh [--gpu] [--cpus N] SHARDS FOLDER fit|forecast SCENARIO [options of ipmgpu]
#
#   slurm.sh --cpus 8 50 results/big forecast site.toml --posterior posterior.arrow --replicates 1000
#
# FOLDER must be on a file system that all nodes share; the logs go to FOLDER/logs. If a task is killed, the merge's
# log names its shard: repeat the command, and only unfinished work is done.
#
# sbatch takes your cluster's settings from SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and SBATCH_MEM_PER_NODE.
# IPMGPU is the executable, if it is not on the PATH.
set -euo pipefail
ipmgpu=${IPMGPU:-ipmgpu}

# Slurm runs this same file, with one of these words first.
case ${1:-} in
    --as-task) shift; exec "$ipmgpu" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" ;;
    --as-merge) shift; exec "$ipmgpu" merge "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" ;;
esac

usage() {
    sed -n '2,12s/^# \{0,1\}//p' "$0" >&2
    exit 2
}

cpus=1 device=cpu gpu=()
while [[ ${1:-} == -* ]]; do
    case $1 in
        --gpu) gpu=(--gres=gpu:1) device=cuda ;;
        --cpus) cpus=${2:-}; shift || usage ;;
        *) usage ;;
    esac
    shift || usage
done
[[ $# -ge 4 && $1 =~ ^[1-9][0-9]*$ && $cpus =~ ^[1-9][0-9]*$ && $3 =~ ^(fit|forecast)$ ]] || usage
command -v "$ipmgpu" >/dev/null || { echo "$ipmgpu is not on the PATH. Set IPMGPU to the executable." >&2; exit 2; }
shards=$1 folder=$2
shift 2

# Shards must use one kind of device, which "auto" does not ensure on a mixed cluster.
task=("$@" --out "$folder")
merge=("$folder")
[[ " $* " =~ \ --device[\ =] ]] || task+=(--device "$device")
[[ " $* " =~ \ --(force|resume)\  ]] || task+=(--resume)
if [[ " $* " =~ \ --format[\ =]([a-z]+) ]]; then merge+=(--format "${BASH_REMATCH[1]}"); fi

mkdir -p "$folder/logs"
logs=${folder//%/%%}/logs
submit=(sbatch --parsable --nodes=1 --ntasks=1 --cpus-per-task="$cpus" --requeue)
array=$("${submit[@]}" --job-name="ipmgpu-$1" --array="1-$shards" ${gpu[@]+"${gpu[@]}"} \
    --output="$logs/$1-%A-%a.log" "$0" --as-task "${task[@]}")
echo "Submitted $shards shards as job $array. The logs are in $folder/logs." >&2

# A forecast's merge confirms its decision on the shards' kind of device. A fit's merge needs no GPU.
[[ $1 == forecast ]] || gpu=()

# After any ending, so that a failed task gets a report instead of a merge that waits for ever.
"${submit[@]}" --job-name=ipmgpu-merge --dependency="afterany:${array%%;*}" ${gpu[@]+"${gpu[@]}"} \
    --output="$logs/merge-%j.log" "$0" --as-merge "${merge[@]}"
