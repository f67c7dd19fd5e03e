#!/bin/sh
# A sweep in shards under GNU parallel, then merged:
#   sh parallel.sh SPECIFICATION OUT SHARDS [options of parallel, such as --sshloginfile hosts --workdir .]
set -e
LVI_SPECIFICATION=$1 LVI_OUT=$2 shards=$3
shift 3
# Passed as variables, so that no character of a path means anything to parallel or to a shell.
export LVI_SPECIFICATION LVI_OUT
seq "$shards" | parallel --env LVI_SPECIFICATION --env LVI_OUT "$@" \
  'npx --no lvi sweep "$LVI_SPECIFICATION" --out "$LVI_OUT/shard-{}" --workers 1 --shard {}/'"$shards"
npx --no lvi merge "$LVI_OUT"/shard-* --out "$LVI_OUT"
