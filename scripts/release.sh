#!/usr/bin/env bash
# Builds release archives and their checksums into dist/, or into the folder given.
# TARGETS chooses other systems. The version is the Git tag. It needs Go, Git and tar.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:-$root/dist}"
out=$(cd "${1:-$root/dist}" && pwd)
cd "$root"

version=$(git describe --tags --always --dirty)
linker_flags="-s -w -X $(go list -m)/internal/version.release=$version"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
archives=()

for target in ${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}; do
  name=fairtail-$version-${target/\//-}
  mkdir -p "$work/$target/$name"
  CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} go build -trimpath -ldflags="$linker_flags" -o "$work/$target/$name/" ./cmd/fairtail
  git archive HEAD README.md LICENSE docs examples | tar -x -C "$work/$target/$name"
  if [ "${target%/*}" = windows ]; then
    archives+=("$name.zip")
    # Git makes the zip file, which spares a further program.
    (cd "$work/$target" && git init -q && git add -f . && git archive -o "$out/$name.zip" "$(git write-tree)")
  else
    archives+=("$name.tar.gz")
    tar -czf "$out/$name.tar.gz" -C "$work/$target" "$name"
  fi
done

cd "$out"
if command -v sha256sum >/dev/null; then sum=(sha256sum); else sum=(shasum -a 256); fi
"${sum[@]}" "${archives[@]}" | tee SHA256SUMS
