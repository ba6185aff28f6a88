#!/bin/sh
# Holds the header and the shared library against abi.c, then shows that each kind of change fails.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
    echo "abi.sh: $1" >&2
    exit 1
}

# The folder of the header, and the library.
keeps_the_record() {
    $CC -std=c99 -pedantic -Werror -I"$1" ctests/abi/abi.c "$2" -o "$work/record"
}

exports() {
    nm --dynamic --defined-only --format=posix "$1" | cut -d' ' -f1 | sort
}

# Prints the names that only one of the header and the library has.
exports_the_header() {
    $CC -E -P include/trawl.h | grep -o 'trawl_[a-z0-9_]*(' | tr -d '(' | sort >"$work/declared"
    exports "$1" | diff "$work/declared" -
}

keeps_the_record include build/libtrawl.so || fail "something that was released has changed"
exports_the_header build/libtrawl.so || fail "the library's exports are not the header's functions"

keeps_the_record_after() {
    sed "$1" include/trawl.h >"$work/trawl.h"
    ! cmp -s include/trawl.h "$work/trawl.h" || fail "'$1' changes nothing"
    keeps_the_record "$work" build/libtrawl.so 2>/dev/null
}

keeps_the_record_after 's/^#define TRAWL_LAST 1/&\n#define TRAWL_NEW 2\nvoid trawl_new(void);/' ||
    fail "an addition is refused"
for change in 's/TRAWL_LAST 1/TRAWL_LAST 2/' '/define TRAWL_MORE/d' \
    's/MAX_THREADS 1/MAX_THREADS /' 's/uint16_t distance/int16_t distance/' 's/uint64_t second;/& char third;/' \
    's/_t start;/_t END;/; s/_t end;/_t start;/; s/_t END;/_t end;/' \
    's/uint32_t flags/uint64_t flags/' 's/typedef int32_t/typedef int64_t/' '/trawl_version(/d'; do
    ! keeps_the_record_after "$change" || fail "'$change' goes unnoticed"
done

# A library of these names alone.
imitate() {
    sed 's/.*/void &(void) {}/' | $CC -shared -x c - -o "$work/imitation.so"
}

exports build/libtrawl.so | imitate
keeps_the_record include "$work/imitation.so" || fail "the same exports are refused"
exports build/libtrawl.so | sed 's/^trawl_cut$/cut/' | imitate
! keeps_the_record include "$work/imitation.so" 2>/dev/null || fail "a lost export goes unnoticed"
{ exports build/libtrawl.so && echo foreign; } | imitate
! exports_the_header "$work/imitation.so" >/dev/null || fail "a foreign export goes unnoticed"
