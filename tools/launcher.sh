#!/bin/sh
# The butler command. The rest of this file is a compressed archive of Deno and the program,
# which the first run unpacks into the user's cache folder.
for cache in "${XDG_CACHE_HOME:-${HOME:-/nonexistent}/.cache}/deno-butler" ""; do
  [ -n "$cache" ] || cache="${TMPDIR:-/tmp}/deno-butler-$(command -p id -u)"
  [ -d "$cache" ] || (umask 077 && command -p mkdir -p "$cache") 2>/dev/null
  # A folder that someone else made could hold any program.
  [ -O "$cache" ] && [ ! -L "$cache" ] || continue
  home="$cache/@VERSION@"
  if [ ! -x "$home/deno" ]; then
    (
      PATH="/usr/bin:/bin:$PATH"
      new=$(mktemp -d "$cache/new.XXXXXX" 2>/dev/null) || exit
      trap 'rm -rf "$new"' EXIT
      # The rename is atomic, so a run that starts meanwhile sees all of it or nothing.
      mkdir "$new/@VERSION@" && tail -n +@ARCHIVE_LINE@ "$0" | tar -xzof - -C "$new/@VERSION@" &&
        mv "$new/@VERSION@" "$cache" 2>/dev/null
    )
    [ -x "$home/deno" ] || continue
  fi
  DENO_DIR="$home/cache" DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1 \
    exec "$home/deno" run --allow-all --no-config --no-lock "$home/cli.js" "$@"
done
echo "Error: butler cannot unpack itself; set XDG_CACHE_HOME to a folder of your own that may hold programs" >&2
exit 1
