#!/usr/bin/env bash
# Runs a cpinch count, table or fit as Slurm job arrays, then merges the shards.
#
#   slurm-array.sh FOLDER SHARDS COMMAND [OPTION...]
#   slurm-array.sh run 100 count --k 12 --d 3 --rho 1.5 --range 1e6..1e13
#
# FOLDER, on a file system that all nodes share, gets the checkpoints, the logs and the result.
# Output options, --predictors and --plot go to the merge, and their paths start from FOLDER.
# Run the same line again after a cancellation or a time limit: it submits the unfinished shards.
#
#   CPINCH   the binary (default: cpinch, from PATH)
#   CPUS     cores for each task (default: 1)
#   SBATCH_PARTITION, SBATCH_TIMELIMIT, SBATCH_ACCOUNT and the like are read by sbatch itself.
#
# It runs on bash 4.2, where `set -u` takes an empty array for an unset one; so that is not set.
set -eo pipefail

fail() {
    echo "slurm-array.sh: $1" >&2
    exit 2
}

[[ $# -ge 3 && $2 =~ ^[1-9][0-9]{0,8}$ ]] || fail "usage: slurm-array.sh FOLDER SHARDS COMMAND [OPTION...]"
[[ $3 =~ ^(count|table|fit)$ ]] || fail "only count, table and fit have shards to merge; give one of them, not $3"
cpinch=$(command -v "${CPINCH:-cpinch}") || fail "cpinch is not on PATH; install it, or set CPINCH"
[[ $cpinch == /* ]] || cpinch=$PWD/$cpinch
folder=$1
shards=$2
shift 2

job=()
shown=()
result=
extension=csv
while (($#)); do
    case $1 in
    --output=* | --format=* | --delimiter=* | --plot=* | --predictors=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" ;;
    -o?*) set -- -o "${1:2}" "${@:2}" && set -- -o "${2#=}" "${@:3}" ;;
    esac
    case $1 in
    -o | --output | --format | --delimiter | --plot | --predictors)
        (($# > 1)) || fail "$1 has no value; give one"
        case $1 in
        -o | --output) result=$2 ;;
        --format) extension=${2,,} && shown+=("$1=$2") ;;
        *) shown+=("$1=$2") ;;
        esac
        shift
        ;;
    --no-header | --decimal-comma) shown+=("$1") ;;
    --shard | --shard=* | --checkpoint | --checkpoint=* | --threads | --threads=* | -j* | --dry-run | -h | --help)
        fail "$1 is not for this script to pass on; drop it (CPUS sets the threads)"
        ;;
    *) job+=("$1") ;;
    esac
    shift
done
case $extension in
markdown) extension=md ;;
latex) extension=tex ;;
text) extension=txt ;;
esac
result=${result:-result.$extension}
shown+=("--output=$result")

[[ -d $folder ]] || is_new=yes
mkdir -p -- "$folder"
folder=$(CDPATH='' cd -- "$folder" && pwd -P)
cd "$folder"
name=cpinch-$(pwd -P | cksum | cut -d' ' -f1)

# A queue that cannot be read is not an empty one: a second set of tasks would compete with the first.
if ! queued=$(squeue --noheader --name "$name"); then
    [[ -z $is_new ]] || rmdir "$folder"
    fail "squeue failed, so this run may still be queued; run this line again when squeue works"
fi
[[ -z $queued ]] || fail "this run is still queued; wait for it, or stop it with: scancel --name $name"

# Nothing is queued until cpinch has accepted the job, and every checkpoint here as one of its shards.
check() {
    "$cpinch" "${job[@]}" "${shown[@]}" --threads "${CPUS:-1}" --shard "$1/$shards" --checkpoint "shard-$1.json" --dry-run
}
if ! check 1; then
    [[ -z $is_new ]] || rmdir "$folder"
    exit 2
fi
finished=()
for file in shard-*.json; do
    [[ -e $file ]] || continue
    if ! [[ $file =~ ^shard-([1-9][0-9]{0,8})\.json$ ]] || ((BASH_REMATCH[1] > shards)); then
        fail "$folder/$file is not one of $shards shards; repeat the shard count of that run, or name another folder"
    fi
    shard=${BASH_REMATCH[1]}
    check "$shard" || exit 2
    [[ $("$cpinch" status "$file" --no-header | cut -d, -f3) != finished ]] || finished[shard]=yes
done
# An index must be below MaxArraySize, and max_array_tasks may limit the tasks of an array further.
# So each array takes as many shards as both allow, from an offset.
config=$(scontrol show config 2>/dev/null) || true
size=$(sed -n 's/^MaxArraySize *= *\([0-9]*\).*/\1/p' <<<"$config")
size=$((${size:-1001} - 1))
most_tasks=$(sed -n 's/^SchedulerParameters *=.*max_array_tasks=\([0-9]*\).*/\1/p' <<<"$config")
[[ -z $most_tasks ]] || ((most_tasks >= size)) || size=$most_tasks
((size > 0)) || fail "this Slurm allows no job arrays; have MaxArraySize or max_array_tasks raised"

# The unfinished shards past an offset, as the ranges of indices that sbatch reads.
pending() {
    local i first='' ranges=''
    for ((i = 1; i <= size + 1 && $1 + i <= shards + 1; i++)); do
        if ((i <= size && $1 + i <= shards)) && [[ -z ${finished[$1 + i]} ]]; then
            first=${first:-$i}
        elif [[ -n $first ]]; then
            ranges+=,$first
            ((first == i - 1)) || ranges+=-$((i - 1))
            first=
        fi
    done
    echo "${ranges#,}"
}

refused() {
    echo "slurm-array.sh: sbatch refused a job; any arrays above are queued, so run this line again when they end" >&2
    exit 1
}

# Each task replaces its shell, so Slurm's SIGTERM reaches cpinch, which saves. A requeued task
# resumes from its checkpoint. The merge runs however the tasks end, and names what is unfinished.
arrays=
for ((offset = 0; offset < shards; offset += size)); do
    tasks=$(pending $offset)
    [[ -n $tasks ]] || continue
    array=$(
        sbatch --parsable --job-name "$name" --array "$tasks" --cpus-per-task "${CPUS:-1}" \
            --requeue --open-mode append --output 'slurm-%A.log' <<EOF
#!/usr/bin/env bash
shard=\$((SLURM_ARRAY_TASK_ID + $offset))
exec $(printf '%q ' "$cpinch" "${job[@]}") --threads "\${SLURM_CPUS_PER_TASK:-1}" \\
    --shard "\$shard/$shards" --checkpoint "shard-\$shard.json" >>"shard-\$shard.log" 2>&1
EOF
    ) || refused
    echo "array job ${array%%;*}, shards $offset + ($tasks)" >&2
    arrays+=:${array%%;*}
done
merge=$(
    sbatch --parsable --job-name "$name" ${arrays:+--dependency "afterany$arrays"} --output merge.log <<EOF
#!/usr/bin/env bash
exec $(printf '%q ' "$cpinch" merge "${shown[@]}") shard-*.json
EOF
) || refused
[[ $result == /* ]] || result=$folder/$result
echo "merge job ${merge%%;*} will write $result" >&2
