#!/bin/sh
# Usage, from the project's root: dist.sh VERSION OS/ARCH...
# Writes to dist/ an archive for each target, a .deb for each Linux one, and their checksums.
set -eu
umask 022

version=$1
shift
number=${version#v}
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

build() { # OS ARCH OUTPUT
	CGO_ENABLED=0 GOOS=$1 GOARCH=$2 go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$3" ./cmd/fastsmt
}

copy() { # FILE DESTINATION
	mkdir -p "$(dirname "$2")"
	cp "$1" "$2"
}

copy_docs() { # FOLDER
	for file in README* LICENSE* docs/* strategy/*.json; do
		[ ! -f "$file" ] || copy "$file" "$1/$file"
	done
}

archive() { # NAME
	# Numeric owners keep the builder's name out, and let root unpack files that it owns.
	tar --owner=0 --group=0 --numeric-owner -czf "dist/$1.tar.gz" -C "$stage" "$1"
}

deb() { # FOLDER ARCH
	root=$stage/deb-$2
	copy "$1/fastsmt" "$root/usr/bin/fastsmt"
	copy "$1/completions/fastsmt.bash" "$root/usr/share/bash-completion/completions/fastsmt"
	copy "$1/completions/fastsmt.zsh" "$root/usr/share/zsh/vendor-completions/_fastsmt"
	copy "$1/completions/fastsmt.fish" "$root/usr/share/fish/vendor_completions.d/fastsmt.fish"
	copy_docs "$root/usr/share/doc/fastsmt"
	copy "$1/copyright" "$root/usr/share/doc/fastsmt/copyright"
	copy "$1/fastsmt.1" "$root/usr/share/man/man1/fastsmt.1"
	gzip -9n "$root/usr/share/man/man1/fastsmt.1"
	mkdir "$root/DEBIAN"
	{
		cat packaging/control
		echo "Version: $number"
		echo "Architecture: $2"
		echo "Installed-Size: $(du -sk "$root/usr" | cut -f1)"
	} >"$root/DEBIAN/control"
	dpkg-deb --root-owner-group -Zgzip --build "$root" "dist/fastsmt_${number}_$2.deb" >/dev/null
}

rm -rf dist
mkdir dist "$stage/completions"
build "$(go env GOHOSTOS)" "$(go env GOHOSTARCH)" "$stage/host"
for shell in bash zsh fish; do
	"$stage/host" completion $shell >"$stage/completions/fastsmt.$shell"
done

for target; do
	os=${target%/*} arch=${target#*/}
	name=fastsmt_${number}_${os}_$arch
	echo "building $name" >&2
	build "$os" "$arch" "$stage/$name/fastsmt"
	cp -R "$stage/completions" "$stage/$name"
	copy_docs "$stage/$name"
	"$stage/host" manual >"$stage/$name/fastsmt.1"
	sh packaging/copyright.sh "$stage/$name/fastsmt" >"$stage/$name/copyright"
	archive "$name"
	if [ "$os" != linux ]; then
		continue
	elif command -v dpkg-deb >/dev/null; then
		deb "$stage/$name" "$arch"
	else
		echo "skipping the .deb: dpkg-deb is not installed" >&2
	fi
done

cd dist
if command -v sha256sum >/dev/null; then sha256sum fastsmt_*; else shasum -a 256 fastsmt_*; fi >SHA256SUMS
ls
