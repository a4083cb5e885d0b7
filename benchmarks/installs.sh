#!/usr/bin/env bash
# Install the last commit from a wheel and from a git URL, each in a new environment outside the
# checkout and without the extras. Then solve with every method, and open the dashboard's pages.
#
#     benchmarks/installs.sh python3.11 python3.12 python3.13
#
# SOURCES="wheel" or SOURCES="git" checks only that kind of install.
set -euo pipefail
(($#)) || { echo "usage: $0 PYTHON..." >&2; exit 2; }
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

pip_in() { "$1/bin/python" -m pip --quiet --disable-pip-version-check "${@:2}"; }

"$1" -m venv builder
pip_in builder wheel --no-deps --wheel-dir dist "git+file://$checkout"

for python in "$@"; do
    for source in ${SOURCES:-wheel git}; do
        echo "== $("$python" --version), from $source"
        package=$(echo dist/*.whl)
        [[ $source == wheel ]] || package="git+file://$checkout"
        "$python" -m venv environment
        pip_in environment install --no-compile "$package"
        environment/bin/python -P "$checkout/benchmarks/installed.py"
        rm -rf environment
    done
done
echo "Every install works."
