#!/bin/sh
# cargo.sh TARGET SUBCOMMAND [ARGUMENT...]: runs Cargo for another system. Where the usual Rust has
# no standard library for that system, Debian's Rust builds one from its source.
set -eu
target=$1 subcommand=$2
shift 2

for library in "$(${RUSTC:-rustc} --print target-libdir --target "$target")"/libstd-*.rlib; do
  if [ -e "$library" ]; then exec ${CARGO:-cargo} "$subcommand" --target "$target" "$@"; fi
done

source=/usr/lib/rustlib/src/rust/library
if ! [ -d $source ] || ! [ -x /usr/bin/cargo ]; then
  echo "Rust's standard library for $target is missing. Run: rustup target add $target" >&2
  echo "or, without rustup: sudo apt-get install rustc-web cargo-web rust-web-src" >&2
  exit 1
fi
export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1

# MinGW links two objects around every Rust program, and -Zbuild-std does not make them.
case $target in *-windows-gnu)
  mkdir -p "$CARGO_TARGET_DIR/startup"
  startup=$(cd "$CARGO_TARGET_DIR/startup" && pwd)
  for name in rsbegin rsend; do
    $RUSTC --target "$target" --emit=obj -O -o "$startup/$name.o" "$source/rtstartup/$name.rs"
  done
  export RUSTFLAGS="${RUSTFLAGS-} -L$startup"
  ;;
esac
exec /usr/bin/cargo "$subcommand" -Zbuild-std --target "$target" "$@"
