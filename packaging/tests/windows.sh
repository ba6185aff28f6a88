#!/bin/bash
# Unpacks the zip of `make dist-windows`, and uses it as the docs say, under Wine and without Rust.
set -eu -o pipefail
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR

TRAWL=$(cd "$(dirname "$0")/../.." && pwd)
MINGW=x86_64-w64-mingw32
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset MAKEFLAGS MAKELEVEL
cd "$work"

mkdir no-rust
ln -s /bin/false no-rust/cargo
ln -s /bin/false no-rust/rustc
ln -s "$(command -v $MINGW-gcc-posix)" no-rust/gcc
PATH=$work/no-rust:$PATH

unzip -q "$TRAWL"/build/libtrawl-*-windows.zip
mv libtrawl-* trawl
ls trawl/LICENSE-{MIT,APACHE} trawl/licenses/windows-sys-*/license-mit >/dev/null
[[ -z $(find trawl -empty) ]]

# block PAGE LANGUAGE: the first such block of a page.
block() { awk -v fence="\`\`\`$2" 'inside && /^```$/ { exit } inside; $0 == fence { inside = 1 }' "$TRAWL/$1"; }
block README.md c >example.c
block README.md text >expected
prints_the_example() { wine "$1" | tr -d '\r' | diff -u expected -; }
loaded_by() { $MINGW-objdump -p "$1" | sed -n 's/^\tDLL Name: //p'; }

echo "The docs' commands build the README's example."
block docs/install.md bat | sed 's|\\|/|g; s|^copy \(.*\)|cp \1|; s|^example$|wine example.exe|' |
  bash -e | tr -d '\r' | diff -u expected -
[[ $(loaded_by example.exe) == *trawl.dll* ]]

echo "The .def file names the header's functions, and makes an import library."
diff -u <(sed -n 's/^    //p' trawl/lib/trawl.def | sort) \
  <(gcc -E -P trawl/include/trawl.h | grep -o 'trawl_[a-z0-9_]*(' | tr -d '(' | sort -u)
$MINGW-dlltool --input-def trawl/lib/trawl.def --output-lib from-def.lib
gcc example.c -Itrawl/include from-def.lib -o from-def.exe
prints_the_example from-def.exe
rm trawl.dll

echo 'The programs run, and need no DLL of MinGW.'
for file in trawl/bin/*; do [[ $(loaded_by "$file" | grep -c '^lib') == 0 ]]; done
[[ $(wine trawl/bin/trawl.exe find -p GAATTC --format counts trawl/examples/lambda.fa) == *$'GAATTC\t5' ]]
[[ $(wine trawl/bin/lambda.exe trawl/examples/lambda.fa) == *'48502 bases'* ]]
[[ $(printf 'bananas\n1\nana\n' | wine trawl/bin/lab-set.exe) == $'2 1\n4 1' ]]
[[ $(printf 'bananas\na?a\n?\n' | wine trawl/bin/lab-joker.exe) == $'2\n4' ]]
[[ $(printf 'bananas bona 1\n' | wine trawl/bin/lab-bitap.exe) == '0 bana' ]]

# configure FOLDER LINE...: a CMake project for Windows, with these lines before it asks for libtrawl.
configure() {
  cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(example C)
$(printf '%s\n' "${@:2}")
find_package(trawl 0.1 REQUIRED)
foreach(kind trawl static)
  add_executable(\${kind} example.c)
  target_link_libraries(\${kind} PRIVATE trawl::\${kind})
endforeach()
add_custom_command(TARGET trawl POST_BUILD COMMAND_EXPAND_LISTS
  COMMAND \${CMAKE_COMMAND} -E copy \$<TARGET_RUNTIME_DLLS:trawl> \$<TARGET_FILE_DIR:trawl>)
END
  cmake -B "$1" -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=$MINGW-gcc-posix \
    -DCMAKE_PREFIX_PATH="$work/moved here" >"$1.log" 2>&1
}

echo 'CMake links the DLL and the static library.'
mv trawl 'moved here'
configure build || cat build.log
cmake --build build >/dev/null
prints_the_example build/trawl.exe
prints_the_example build/static.exe
[[ $(loaded_by build/trawl.exe) == *trawl.dll* && $(loaded_by build/static.exe) != *trawl.dll* ]]

echo 'CMake refuses a 32-bit consumer, and tells Visual Studio what it lacks.'
if configure narrow 'set(CMAKE_SIZEOF_VOID_P 4)'; then false; fi
grep -qF '(64-bit)' narrow.log
if configure studio 'set(MSVC TRUE)'; then false; fi
grep -qF /def:trawl.def studio.log
