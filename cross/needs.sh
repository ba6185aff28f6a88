#!/bin/sh
# needs.sh PACKAGES PROGRAM...: fails where a program is missing, and names the packages to install.
packages=$1
shift
for program; do
  command -v "$program" >/dev/null && continue
  echo "$program is missing. On Debian: sudo apt-get install $packages" >&2
  exit 1
done
