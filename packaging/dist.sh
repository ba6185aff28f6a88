#!/bin/sh
# Packs an installation that works wherever it is unpacked. packaging.mk sets the environment.
set -eu

name=libtrawl-$VERSION-$(uname -m)-$(uname -s | tr '[:upper:]' '[:lower:]')
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
umask 022

DESTDIR=$stage PREFIX=/$name LIBDIR=lib RELOCATABLE=yes sh packaging/install.sh install
cp -R LICENSE* docs "$stage/$name"

# The binaries hold other crates' code, so their licences go along.
$CARGO tree --locked --all-features --edges normal,no-proc-macro --prefix none >"$stage/crates"
sed -n '2,$s/^\([^ ]*\) v\([^ ]*\).*/\1-\2/p' "$stage/crates" | while read -r crate; do
  mkdir -p "$stage/$name/licenses/$crate"
  find "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$crate" -maxdepth 1 -type f \
    \( -iname '*licen[cs]e*' -o -iname 'copying*' \) -exec cp {} "$stage/$name/licenses/$crate" \;
done

rm -f build/libtrawl-*.tar.gz
TAR_OPTIONS='--owner=0 --group=0' tar -C "$stage" -czf "build/$name.tar.gz" "$name"
echo "Wrote build/$name.tar.gz"
