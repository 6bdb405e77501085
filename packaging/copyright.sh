#!/bin/sh
# Usage, from the project's root: copyright.sh PROGRAM
# Prints our licence, and those of Go and of each module that is linked into PROGRAM, which ask to go with it.
set -eu

section() { # NAME FOLDER
	printf '\n======== %s ========\n\n' "$1"
	texts=$(find "$2/" -maxdepth 1 -type f \( -iname '*licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) ! -name '*.go' | sort)
	if [ -z "$texts" ]; then
		echo "found no licence file for $1" >&2
		echo "See its source for the licence."
		return
	fi
	echo "$texts" | while read -r file; do cat "$file"; done
}

cat LICENSE
printf '\nThe program includes the following, each under its own licence.\n'
# Go's licence is in x/sys too, and some systems leave it out of GOROOT.
section "Go's standard library" "$(go list -m -f '{{.Dir}}' golang.org/x/sys)"
modules=$(go version -m "$1" | awk '$1 == "dep" { print $2 }')
# shellcheck disable=SC2086 # the list is meant to split
go list -m -f '{{.Path}} {{.Version}} {{.Dir}}' $modules | while read -r path version folder; do
	section "$path $version" "$folder"
done
