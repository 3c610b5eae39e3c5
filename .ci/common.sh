# Sourced by the checks. It moves to the checkout, $repo, and makes a folder, $work, that goes when the check ends.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
repo=$PWD
town=$repo/examples/riverside.json
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1 CARGO_INCREMENTAL=0

say() { echo "${0##*/}: $1 ($SECONDS s)"; }
fail() { echo "${0##*/}: FAILED: $1" >&2 && exit 1; }

# Runs a command, and shows its output only if it fails.
quietly() { "$@" >"$work/output" 2>&1 || fail "$*"$'\n'"$(cat "$work/output")"; }

# Says that something was not checked. .ci/run repeats it at the end.
skip() { echo "!!! SKIPPED: $1" | tee -a "${SKIPPED_LIST:-/dev/null}"; }

# snippets FILE LANGUAGE: the code blocks of that language in a Markdown file.
snippets() { awk -v fence='```'"$2" '/^```/ { inside = $0 == fence; next } inside' "$repo/$1"; }

# need COMMAND=PACKAGE...: installs the Debian package of each command, or absolute path, that is missing.
need() {
    local pair missing=()
    for pair; do [[ -e ${pair%=*} && $pair == /* ]] || command -v "${pair%=*}" >/dev/null || missing+=("${pair#*=}"); done
    ((${#missing[@]})) || return 0
    quietly apt-get update
    DEBIAN_FRONTEND=noninteractive quietly apt-get install --yes --no-install-recommends "${missing[@]}"
}

# Serves the last commit at $git_url. Builds from there share their dependencies, and optimise nothing: they test what
# is shipped, not how fast it is. They must run one at a time, since each overwrites the last one's library.
publish_last_commit() {
    git init --quiet --bare --initial-branch=main "$work/hdcarp.git"
    git -C "$work/hdcarp.git" fetch --quiet --update-shallow "$repo" HEAD:main
    git_url=file://$work/hdcarp.git
    export CARGO_TARGET_DIR=$repo/target/outside CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
}
