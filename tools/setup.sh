#!/bin/sh
# Install what is missing on Debian or Ubuntu, and make .venv from the Python that QGIS uses.
set -eu
cd "$(dirname "$0")/.."

# Ubuntu has no package of Chromium, and the tests that need it are then skipped.
if [ "${1:-}" = --if-offered ]; then
    shift
    LC_ALL=C apt-cache policy "$@" | grep -q 'Candidate: [0-9]' || set --
fi

missing=
for package in qgis python3-qgis qgis-providers python3-gdal python3-numpy python3-scipy \
    python3-venv qttools5-dev-tools fonts-dejavu-core xvfb git "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
if [ -n "$missing" ]; then
    echo "Installing:$missing"
    [ "$(id -u)" = 0 ] && root= || root=sudo
    $root apt-get update -qq || echo "Some package lists could not be updated; trying with the rest."
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
fi

# A second numpy or scipy would break QGIS, so pip is held to the system's versions.
pins=$(/usr/bin/python3 -c 'import numpy, scipy
print(f"numpy=={numpy.__version__} scipy=={scipy.__version__}")')
wanted="$(/usr/bin/python3 -V) $pins $(cksum <requirements-dev.txt)"
if [ "$(cat .venv/installed 2>/dev/null)" != "$wanted" ]; then
    /usr/bin/python3 -m venv --clear --system-site-packages .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check $pins -r requirements-dev.txt
    echo "$wanted" >.venv/installed
fi

wanted=$(cksum <requirements-types.txt)
if [ "$(cat .venv/types/installed 2>/dev/null)" != "$wanted" ]; then
    /usr/bin/python3 -m venv --clear .venv/types
    .venv/types/bin/python -m pip install --quiet --disable-pip-version-check -r requirements-types.txt
    echo "$wanted" >.venv/types/installed
fi
