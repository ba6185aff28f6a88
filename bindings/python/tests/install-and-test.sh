#!/bin/sh
# Installs the package into two new virtual environments outside the checkout, and tests each:
# from a wheel with every extra, and from a git URL with none.
set -eu

root=$(cd "$(dirname "$0")/../../.." && pwd)
python=${PYTHON:-python3}
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT
trap 'exit 1' INT TERM
cd "$work"
export TMPDIR="$work" PYTHONDONTWRITEBYTECODE=1

# install ENVIRONMENT REQUIREMENT
install() {
    "$python" -m venv "$1"
    "$1/bin/pip" install --quiet --no-compile pytest "$2"
}

# run_tests ENVIRONMENT MARKS
run_tests() {
    "$1/bin/python" -m pytest --quiet -p no:cacheprovider -m "$2" "$root/bindings/python/tests"
}

from_wheel() {
    install with-extras "$(echo wheels/libtrawl-*-py3-none-*.whl)[numpy,arrow,spark]"
    run_tests with-extras "not without_extras"
}

from_git() {
    # A repository of the files as they are now, committed or not.
    git init --quiet repository
    git -C repository --work-tree="$root" add --all
    git -C repository -c user.name=test -c user.email=test@invalid -c commit.gpgsign=false \
        commit --quiet --no-verify --message=Snapshot
    # A copy saves compiling the dependencies, and keeps the clone's library out of the checkout.
    mkdir target
    cp -Rp "${CARGO_TARGET_DIR:-$root/target}/release" target
    export CARGO_TARGET_DIR="$work/target"
    install without-extras "git+file://$work/repository#subdirectory=bindings/python"
    run_tests without-extras "not extras"
}

"$python" -m pip wheel --quiet --no-deps --wheel-dir wheels "$root/bindings/python"
from_git >git.log 2>&1 &
git_job=$!
echo "== from a wheel"
from_wheel
echo "== from a git URL"
wait "$git_job" && status=0 || status=$?
cat git.log
exit "$status"
