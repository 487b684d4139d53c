#!/usr/bin/env bash
# Starts from a git URL, as a new user does. Only commits are cloned.
# IPMGPU_KEEP_BUILD names a new folder in which to leave the precompiled build.
source "$(dirname "$0")/common.sh"

quick_start_in_a_clone() {
    git clone -q "file://$root" clone
    clone/run-scenarios.sh 2>&1 | tee first-run.log
    grep -q '"converged": true' results/programme/run.json
    mv clone/artifacts/ipmgpu "${IPMGPU_KEEP_BUILD:-build}"
    [[ $(grep -c '^warning:' first-run.log) -eq 0 ]]
}

check "run-scenarios.sh in a fresh clone fits the simulated programme to convergence, without a warning" \
    quick_start_in_a_clone
