#!/usr/bin/env bash
# Builds the Dockerfile with buildah, over a base image made here, and bakes in the result.
# It needs root on Debian, with buildah and mmdebstrap installed, and no container engine or image registry.
set -euo pipefail
cd "$(dirname "$0")/.."
export STORAGE_DRIVER=vfs BUILDAH_ISOLATION=chroot
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
buildah() { command buildah --root "$work/storage" --runroot "$work/run" "$@"; }

# The base stands in for node:slim: a minimal Debian with this machine's Node and package sources.
rootfs=$work/rootfs
shopt -s nullglob
sources=(/etc/apt/sources.lis[t] /etc/apt/sources.list.d/debian.source[s])
options=(/etc/apt/apt.conf.d/*[Pp]roxy*)
mmdebstrap --quiet --variant=apt --include=ca-certificates,libstdc++6 "${options[@]/#/--aptopt=}" \
  "$(. /etc/os-release && echo "$VERSION_CODENAME")" "$rootfs" "${sources[@]}"
install -D "$(command -v node)" "$rootfs/usr/local/bin/node"
mkdir -p "$rootfs/usr/local/lib/node_modules"
cp -r "$(dirname "$(readlink -f "$(command -v npm)")")/.." "$rootfs/usr/local/lib/node_modules/npm"
ln -s ../lib/node_modules/npm/bin/npm-cli.js "$rootfs/usr/local/bin/npm"
cp /etc/ssl/certs/ca-certificates.crt "$rootfs/etc/ssl/certs/"
printf 'registry=%s\ncafile=/etc/ssl/certs/ca-certificates.crt\n' "$(npm config get registry)" > "$rootfs/root/.npmrc"
base=$(buildah from scratch)
buildah add --quiet "$base" "$rootfs" /
buildah commit --quiet --rm "$base" rigbake-base
rm -rf "$rootfs"

buildah build --quiet --pull-never --build-arg BASE=localhost/rigbake-base -t rigbake .
test "$(buildah inspect --type image --format '{{.OCIv1.Config.Entrypoint}}' rigbake)" = '[rigbake]'
container=$(buildah from --pull-never rigbake)
test "$(buildah run "$container" -- id -u)" != 0
buildah run "$container" -- sh -c 'cd /app/node_modules && test ! -e typescript -a ! -e vitest -a ! -e @ffmpeg-installer'

project=$work/project
install -d -o 4321 -g 4321 "$project"
cp fixtures/demo/fox.skf "$project"
inside() { buildah run --user 4321:4321 --volume "$project:/work" "$container" -- "$@"; }
inside rigbake sheet fox.skf -o baked --preset low-end
inside rigbake video fox.skf -o baked --clip walk
test "$(stat -c %u "$project/baked/fox-0.png")" = 4321
test "$(inside ffprobe -v error -show_entries stream=nb_frames -of csv=p=0 baked/fox-walk.mp4)" = 20

status=0
inside timeout --foreground --preserve-status 3 rigbake video fox.skf -o stopped --loops 1000 || status=$?
test "$status" = 143
test -z "$(find "$project" -path '*stopped/*')"
echo 'The image works.'
