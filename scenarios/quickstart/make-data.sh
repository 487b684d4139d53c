#!/usr/bin/env bash
# Simulates the quickstart's data from design/.   Usage: make-data.sh IPMGPU [FOLDER]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
ipmgpu=${1:?Name the ipmgpu executable.}
design=$(mktemp -d)
trap 'rm -rf "$design"' EXIT

# The scenario's own paths, holding the design instead of data: one row for each trap, set for one day.
mkdir "$design/data"
awk -F, 'NR == 1 { split($0, gear); print "set_id,year,period,gear"; next }
    { for (i = 3; i <= NF; i++) for (n = 0; n < $i; n++) print ++id "," $1 "," $2 "," gear[i] }' \
    "$here/design/effort.csv" >"$design/data/traps.csv"
cp "$here/design/marks.csv" "$here/design/marks-effort.csv" "$design/data"

"$ipmgpu" simulate "$here/scenario.toml" --data "$design" --parameters "$here/design/parameters.csv" \
    --seed 1 --out "$design/simulated"
mkdir -p "${2:-$here/data}"
cp "$design"/simulated/*.csv "${2:-$here/data}"
