#!/bin/bash
# Compares the trawl command with `seqkit locate` on the genome of Escherichia coli 536.
#   bench/command.sh check TRAWL    their sites must be equal, exactly and with two mismatches
#   bench/command.sh race TRAWL     also times the whole processes, on one thread
set -euo pipefail
export LC_ALL=C

readonly GENOME=/usr/share/doc/bowtie/examples/genomes/NC_008253.fna.gz
readonly BAR=30 ROUNDS=5 TRAWL_RUNS_A_ROUND=10

if [[ $# != 2 || ! $1 =~ ^(check|race)$ ]]; then
    echo "usage: $0 check|race TRAWL" >&2
    exit 2
fi
if [[ ! -r $GENOME ]] || ! command -v seqkit >/dev/null; then
    echo "This needs: sudo apt-get install seqkit bowtie-examples" >&2
    exit 2
fi
trawl=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
gzip -dc "$GENOME" >"$work/genome.fa"
grep -v '>' "$work/genome.fa" | tr -d '\n' >"$work/bases"

# probes COUNT SHORTEST LONGEST CHANGES: cut at even steps, with up to so many bases changed, and
# every second one from the reverse strand.
probes() {
    local size i change at probe
    size=$(wc -c <"$work/bases")
    for ((i = 0; i < $1; i++)); do
        probe=$(dd if="$work/bases" bs=1 skip=$((size / $1 * i)) count=$(($2 + i % ($3 - $2 + 1))) status=none)
        for ((change = 0; change < i % ($4 + 1); change++)); do
            at=$(((i + 5 * change) % $2))
            probe=${probe:0:at}$(tr ACGT CGTA <<<"${probe:at:1}")${probe:at+1}
        done
        if ((i % 2)); then probe=$(rev <<<"$probe" | tr ACGT TGCA); fi
        printf '>probe%d\n%s\n' "$i" "$probe"
    done >"$work/probes.fa"
}

# Each takes the genome and the mismatches allowed.
run_trawl() {
    "$trawl" find -f "$work/probes.fa" -k "$2" --hamming --both-strands --threads=1 --format=bed \
        "$1" >"$work/trawl.bed"
}
run_seqkit() {
    seqkit locate -f "$work/probes.fa" -m "$2" --threads 1 --bed "$1" >"$work/seqkit.bed"
}

# Prints the number of sites. The fifth column is left out: seqkit writes 0 there, not the distance.
equal_sites() {
    local tool
    for tool in trawl seqkit; do cut -f 1-4,6 "$work/$tool.bed" | sort >"$work/$tool.sites"; done
    if ! diff "$work/trawl.sites" "$work/seqkit.sites" >&2; then
        echo "trawl (<) and seqkit (>) found other sites" >&2
        return 1
    fi
    wc -l <"$work/trawl.sites"
}

check() {
    local sites
    run_trawl "$GENOME" "$1"
    run_seqkit "$GENOME" "$1"
    sites=$(equal_sites)
    echo "$sites equal sites with up to $1 mismatches"
}

# Lowers the variable of this name to the microseconds that the command takes.
keep_best() {
    local -n best=$1
    local start=${EPOCHREALTIME/./} time
    "${@:2}"
    time=$((${EPOCHREALTIME/./} - start))
    if ((best == 0 || time < best)); then best=$time; fi
}

race() {
    local ours=0 theirs=0 round run sites met=no
    for ((round = 0; round < ROUNDS; round++)); do
        keep_best theirs run_seqkit "$2" 0
        for ((run = 0; run < TRAWL_RUNS_A_ROUND; run++)); do keep_best ours run_trawl "$2" 0; done
    done
    sites=$(equal_sites)
    if ((theirs >= BAR * ours)); then met=yes; fi
    printf '| %s | %d | %d.%d | %d | %d | %d | %s |\n' "$1" "$sites" $((ours / 1000)) \
        $((ours % 1000 / 100)) $((theirs / 1000)) $((theirs / ours)) "$BAR" "$met"
}

if [[ $1 == check ]]; then
    probes 40 6 30 1
    check 0
    probes 20 12 24 3
    check 2
else
    probes 100 20 40 0
    echo "| genome | sites | trawl ms | seqkit ms | ratio | bar | met |"
    echo "| --- | --- | --- | --- | --- | --- | --- |"
    race plain "$work/genome.fa"
    race gzipped "$GENOME"
fi
