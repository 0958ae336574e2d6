#!/bin/sh
# Installs the solvers that `cargo xtask bench` compares with, on Debian or Ubuntu.
# Run it as root or as a user who may sudo. pip installs into the active Python environment.
set -eu

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

as_root apt-get update
# LinBox's pkg-config file names NTL, MPFR, fplll, IML and FLINT, so linking needs them all.
as_root apt-get install --yes \
    g++ pkg-config libgmp-dev libopenblas-dev \
    liblinbox-dev libntl-dev libmpfr-dev libfplll-dev libflint-dev \
    libiml-dev libm4ri-dev \
    libsuitesparse-dev qsopt-ex
python3 -m pip install python-flint scipy
