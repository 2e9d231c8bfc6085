#!/usr/bin/env bash
# Runs contrib/slurm-array.sh on a private one-node Slurm on loopback. One task is cancelled midway
# and resubmitted, another is requeued, and the result must be the unbroken run's bytes. The four
# shards need two arrays. Then the same job runs under GNU parallel.
#
# It needs root and Debian's slurm-wlm, munge and parallel, so `cargo test` does not run it.
set -euo pipefail

for program in slurmctld slurmd munged parallel; do
    command -v "$program" >/dev/null || { echo "install slurm-wlm, munge and parallel" >&2 && exit 2; }
done
project=$(cd "$(dirname "$0")/.." && pwd)
if [[ -z ${CPINCH:-} ]]; then
    cargo build --release --manifest-path "$project/Cargo.toml"
    export CPINCH=$project/target/release/cpinch
fi

work=$(mktemp -d)
daemons=()
trap 'scancel --user root 2>/dev/null; kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
mkdir state spool
export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=4
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
EOF

# Polls for up to five minutes.
await() {
    for _ in $(seq 1500); do
        if eval "$1" >/dev/null 2>&1; then return; fi
        sleep 0.2
    done
    echo "FAILED: timed out on: $1" >&2
    tail ./*.log run/*.log >&2
    exit 1
}

# The daemons bind to the address of the host name, so they get a private one: localhost.
daemon() {
    unshare --uts sh -c 'hostname localhost && exec "$@"' - "$@" >"$1.log" 2>&1 &
    daemons+=($!)
}

mungekey --create --keyfile munge.key
daemon munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munged.pid" --seed-file "$work/munged.seed"
await "[[ -S munge.socket ]]"
daemon slurmctld -D
daemon slurmd -D -N localhost
await "sinfo --noheader | grep -w idle"

job=(fit --k 12 --d 3 --rho 1.5,1.6 --range 1e6..6e10)
submit() { "$project/contrib/slurm-array.sh" run 4 "${job[@]}" --checkpoint-every 0.2; }
field() { "$CPINCH" status "run/shard-$1.json" --no-header | cut -d, -f"$2"; }
task() { squeue --noheader --array --format %i | grep "_$1\$"; }

submit
await '(($(field 2 4) > 0))'
scancel "$(task 2)"
await '(($(field 3 4) > 0))'
requeued=$(task 3)
scontrol requeue "$requeued"
# Slurm holds a requeued task back for two minutes.
await "squeue --noheader --array --job $requeued --states PENDING | grep BeginTime"
scontrol update "jobid=$requeued" starttime=now
await '[[ -z $(squeue --noheader) ]]'
[[ $(field 2 3) == unfinished && ! -e run/result.csv ]]
grep -H 'run the same command' run/shard-2.log run/shard-3.log
grep -H 'unfinished.*shard 2/4' run/merge.log

submit
await '[[ -z $(squeue --noheader) ]]'
"$CPINCH" "${job[@]}" -o unbroken.csv
cmp run/result.csv unbroken.csv
echo "ok: Slurm gave the unbroken run's bytes"

seq 4 | parallel --will-cite "$CPINCH" "${job[@]}" --threads 1 --shard {}/4 --checkpoint shard-{}.json
"$CPINCH" merge shard-*.json | cmp - unbroken.csv
echo "ok: GNU parallel gave the unbroken run's bytes"
