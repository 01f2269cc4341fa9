#!/usr/bin/env bash
# ci/packages, with stand-ins for the system's tools.
source "$(dirname "$0")/cli.sh"

mkdir bin
ln -s "$(command -v bash)" "$(command -v env)" bin
stand_in() { printf '#!/bin/sh\n%s\n' "$2" >"bin/$1" && chmod +x "bin/$1"; }
packages() { : >calls && exits "$1" env PATH="$PWD/bin" "$source_folder/ci/packages" "${@:2}"; }

packages 0 bench
says 'not Debian or Ubuntu; please see to the equivalents of: g++ libbenchmark-dev'
packages 2 unknown

stand_in dpkg-query 'case "$*" in *libbenchmark-dev) echo not-installed ;; *) echo installed ;; esac'
stand_in apt-get 'echo "apt-get $*" >>calls'
stand_in id 'echo 0'
packages 0 build
lacks calls .
packages 0 --check bench
lacks calls .
says libbenchmark-dev
packages 0 build bench
has calls '^apt-get .* install -y --no-install-recommends libbenchmark-dev$'

stand_in id 'echo 1000'
packages 3 bench
says 'as root, run: apt-get install libbenchmark-dev'
stand_in sudo 'echo "sudo is asking" >&2; exec "$@"'
packages 0 bench
[[ $(head -n 1 err) == *'installing through sudo'* ]] || fail "sudo came unannounced"
says 'sudo is asking'
stand_in apt-get 'exit 100'
packages 3 bench
