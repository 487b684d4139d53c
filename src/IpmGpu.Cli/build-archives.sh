#!/usr/bin/env bash
# Builds archives that run without .NET into artifacts/archives, with their checksums.
#
#   src/IpmGpu.Cli/build-archives.sh                      for Linux, Windows and macOS, on x64 and Arm
#   src/IpmGpu.Cli/build-archives.sh linux-x64 win-x64    for these .NET runtime identifiers
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
project=$root/src/IpmGpu.Cli
archives=$root/artifacts/archives
[[ ${1:-} != -* ]] || { sed -n '2,5s/^# \{0,1\}//p' "$0"; exit; }
[[ $# -gt 0 ]] || set -- linux-x64 linux-arm64 win-x64 win-arm64 osx-x64 osx-arm64

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
version=$(dotnet msbuild "$project" -getProperty:Version)
mkdir -p "$archives"

# Trimming and single files stay off: ILGPU reads the kernels' IL, and the option parser uses reflection.
publish() {
    dotnet publish "$project" -c Release -r "$1" -o "$2" --self-contained --nologo -v quiet --disable-build-servers \
        -p:RunAnalyzers=false -p:PublishReadyToRun="${READY_TO_RUN:-true}" &&
        cp -R "$root/LICENSE" "$root/README.md" "$root/docs" "$2"
}

failures=()
for runtime; do
    name=ipmgpu-$version-$runtime
    echo "Building $name" >&2
    if ! publish "$runtime" "$stage/$name" >&2; then
        failures+=("$runtime")
    elif [[ $runtime == win-* ]]; then
        rm -f "$archives/$name.zip"
        (cd "$stage" && zip -qr "$archives/$name.zip" "$name")
    else
        tar -czf "$archives/$name.tar.gz" -C "$stage" "$name"
    fi
    rm -rf "${stage:?}/$name"
done

cd "$archives"
find . -maxdepth 1 -type f -name 'ipmgpu-*' -exec shasum -a 256 {} + >SHA256SUMS
if [[ ${#failures[@]} -gt 0 ]]; then
    echo "Not built: ${failures[*]}. Your NuGet feed may lack their runtime packs." >&2
    exit 1
fi
echo "The archives are in $archives" >&2
