# Shared by start and test. `prepare FILE` makes sure that .venv holds what FILE pins.

root=$(cd "$(dirname "$0")/.." && pwd)
python="$root/.venv/bin/python"

find_python() {
    for candidate in ${PYTHON:-} python3 python3.13 python3.12 python3.11 python3.14 python3.15 python "$python"; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "Placewell needs Python 3.11 or later. Install it, or set PYTHON to its path." >&2
    return 1
}

prepare() {
    base=$(find_python)
    "$base" "$root/scripts/_environment.py" "$1"
}
