#!/usr/bin/env bash
# Start a one-node SLURM on loopback, run a command, and stop SLURM again.
# For tests, as root: scripts/with_slurm.sh COMMAND [ARGUMENT...]
set -euo pipefail

# Job steps look for the config at the default path, whatever the submitting shell says.
config=/etc/slurm/slurm.conf
PATH=$PATH:/usr/sbin
node=$(hostname -s)

refuse() {
    echo "with_slurm.sh: $*" >&2
    exit 2
}

[[ $# -gt 0 ]] || refuse "name the command to run"
for existing in "${SLURM_CONF:-}" "$config" /etc/slurm-llnl/slurm.conf /run/slurm/conf/slurm.conf; do
    [[ ! -e $existing && ! -L $existing ]] || refuse "$existing exists, so this machine has a SLURM of its own"
done
[[ $EUID -eq 0 ]] || refuse "run this as root"
for program in slurmctld slurmd sbatch munged; do
    command -v "$program" >/dev/null || refuse "$program is missing: apt-get install slurmctld slurmd slurm-client munge"
done
# The daemons listen on the address of the host's name.
addresses=$(getent ahostsv4 "$(hostname)" || true)
if [[ -z $addresses ]] || grep -qv '^127\.' <<<"$addresses"; then
    refuse "the name $(hostname) does not resolve to loopback alone; map it to 127.0.0.1 in /etc/hosts"
fi

state=$(mktemp -d)
chmod 755 "$state"
daemons=()

stop() {
    set +e
    if [[ ${#daemons[@]} -eq 3 ]]; then
        timeout 10 scancel --partition=test
        for _ in {1..30}; do
            [[ -z $(timeout 5 squeue --noheader) ]] && break
            sleep 1
        done
    fi
    for ((k = ${#daemons[@]} - 1; k >= 0; k--)); do
        kill "${daemons[k]}"
        wait "${daemons[k]}"
    done
    if grep -qsF "$state" "$config"; then rm "$config"; fi
    rm -rf "$state"
}
trap stop EXIT
trap 'exit 130' INT TERM

mkdir -p "$state/controller" "$state/node" "$(dirname "$config")"
set -o noclobber
cat >"$config" <<CONFIG
ClusterName=jumpseq
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$state/munge.socket
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc --all) RealMemory=$(awk '/MemTotal/ {print int($2 / 1024)}' /proc/meminfo)
PartitionName=test Nodes=$node Default=YES MaxTime=INFINITE State=UP
CONFIG

start() {
    "$@" >>"$state/daemons.log" 2>&1 &
    daemons+=($!)
}

await() {
    for _ in {1..60}; do
        if "$@"; then return; fi
        sleep 0.5
    done
    cat "$state/daemons.log" >&2
    refuse "SLURM did not start"
}

node_is_idle() {
    [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]
}

(umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
start munged --foreground --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed"
await test -S "$state/munge.socket"
start slurmctld -D
start slurmd -D
await node_is_idle

JUMPSEQ_TEST_SLURM=1 "$@"
