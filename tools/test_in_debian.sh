#!/bin/sh
# Run `make test` on the last commit in a fresh Debian chroot. Needs root and debootstrap.
#   sudo sh tools/test_in_debian.sh bookworm|trixie|sid
# bullseye has Python 3.9 but too old a QGIS, so there it runs `make test-oldest`.
set -eu
suite=$1
root=${CSS_CHROOTS:-/var/tmp/css-chroots}/$suite
project=$(cd "$(dirname "$0")/.." && pwd)
data=${CSS_DATA:-$project/../shared/data}

target=test packages=ca-certificates,make,git
[ "$suite" != bullseye ] || target=test-oldest packages=$packages,python3-venv
[ -x "$root/usr/bin/make" ] || debootstrap --variant=minbase --include=$packages "$suite" "$root"
# Let pip and apt reach their packages the way they do outside.
for file in /etc/hosts /etc/resolv.conf /etc/ssl/certs/ca-certificates.crt; do
    [ ! -f "$file" ] || cp -L "$file" "$root$file"
done
rm -rf "$root/project" "$root/data"
git clone --quiet "$project" "$root/project"
[ ! -d "$data" ] || cp -r "$data" "$root/data"

# The mounts live in a namespace of their own, and vanish with it.
unshare --mount sh -ec '
    mount --rbind /dev "$1/dev"
    mount --rbind /proc "$1/proc"
    chroot "$1" env PATH=/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 CSS_DATA=/data \
        make -C /project "$2"
' sh "$root" "$target"
