#!/usr/bin/env bash
# Runs a cpinch count, table or fit as a Slurm job array, then merges the shards.
#
#   slurm-array.sh FOLDER SHARDS COMMAND [OPTION...]
#   slurm-array.sh run 100 count --k 12 --d 3 --rho 1.5 --range 1e6..1e13
#
# FOLDER, on a file system that all nodes share, gets the checkpoints, the logs and result.csv.
# Run the same line again after a cancellation or a time limit: it submits the unfinished shards.
#
#   CPINCH   the binary (default: cpinch, from PATH)
#   CPUS     cores for each task (default: 1)
#   SBATCH_PARTITION, SBATCH_TIMELIMIT, SBATCH_ACCOUNT and the like are read by sbatch itself.
set -euo pipefail

fail() {
    echo "slurm-array.sh: $1" >&2
    exit 2
}

[[ $# -ge 3 && $2 =~ ^[1-9][0-9]*$ ]] || fail "usage: slurm-array.sh FOLDER SHARDS COMMAND [OPTION...]"
cpinch=$(command -v "${CPINCH:-cpinch}") || fail "cpinch is not on PATH; install it, or set CPINCH"
cpinch=$(realpath "$cpinch")
mkdir -p "$1"
cd "$1"
shards=$2
shift 2

name=cpinch-$(pwd -P | cksum | cut -d' ' -f1)
[[ -z $(squeue --noheader --name "$name") ]] ||
    fail "this run is still queued; wait for it, or stop it with: scancel --name $name"

pending=()
for ((i = 1; i <= shards; i++)); do
    state=$("$cpinch" status "shard-$i.json" --no-header 2>/dev/null | cut -d, -f3) || true
    [[ $state == finished ]] || pending+=("$i")
done

# Each task replaces its shell, so Slurm's SIGTERM reaches cpinch, which saves. A requeued task
# resumes from its checkpoint. The merge runs however the tasks end, and names what is unfinished.
after=()
if ((${#pending[@]})); then
    ((${#pending[@]} < shards)) && tasks=$(IFS=, && echo "${pending[*]}") || tasks=1-$shards
    array=$(sbatch --parsable --job-name "$name" --array "$tasks" --cpus-per-task "${CPUS:-1}" \
        --requeue --open-mode append --output 'shard-%a.log' <<EOF
#!/usr/bin/env bash
exec $(printf '%q ' "$cpinch" "$@") --threads "\$SLURM_CPUS_PER_TASK" \\
    --shard "\$SLURM_ARRAY_TASK_ID/$shards" --checkpoint "shard-\$SLURM_ARRAY_TASK_ID.json"
EOF
    )
    echo "array job ${array%%;*}, shards $tasks" >&2
    after=(--dependency "afterany:${array%%;*}")
fi
merge=$(sbatch --parsable --job-name "$name" "${after[@]}" --output merge.log <<EOF
#!/usr/bin/env bash
exec $(printf '%q' "$cpinch") merge shard-*.json -o result.csv
EOF
)
echo "merge job ${merge%%;*} will write $PWD/result.csv" >&2
