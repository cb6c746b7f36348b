# Shared by start and test. `prepare FILE` makes sure that .venv holds what FILE pins.

root=$(cd "$(dirname "$0")/.." && pwd)
python="$root/.venv/bin/python"

find_python() {
    for candidate in ${PYTHON:-} python3 python3.13 python3.12 python3.11 python3.14 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "Placewell needs Python 3.11 or later. Install it, or set PYTHON to its path." >&2
    return 1
}

prepare() {
    if ! "$python" -m pip --version >/dev/null 2>&1; then
        base=$(find_python)
        "$base" -m venv --clear "$root/.venv"
    fi
    # Written last, so that an interrupted install is tried again.
    stamp="$root/.venv/installed-$1"
    if ! cat "$root/requirements.txt" "$root/$1" | cmp -s - "$stamp"; then
        echo "Installing into .venv; this takes a minute, once." >&2
        "$python" -m pip install --quiet --disable-pip-version-check -r "$root/$1" >&2
        cat "$root/requirements.txt" "$root/$1" >"$stamp"
    fi
}
