# Sourced by the project's scripts: finds the JDK and Maven, and installs system packages where it may.

die() {
  echo "shelby4j: $*" >&2
  exit 1
}

# Points JAVA_HOME at a JDK 25, whichever Java is the machine's default.
find_jdk() {
  local on_path="" home
  if command -v javac >/dev/null; then
    on_path=$(dirname "$(dirname "$(readlink -f "$(command -v javac)")")")
  fi
  for home in "${JAVA_HOME:-}" "$on_path" /usr/lib/jvm/* /opt/java/* "${HOME:-}"/.sdkman/candidates/java/* \
    "${HOME:-}"/.jdks/* /Library/Java/JavaVirtualMachines/*/Contents/Home; do
    if [ -x "$home/bin/javac" ] && grep -qs '^JAVA_VERSION="25[."]' "$home/release"; then
      export JAVA_HOME=$home
      return
    fi
  done
  die "found no JDK 25. Install one (Temurin or OpenJDK), or point JAVA_HOME at it."
}

# run_jar FOLDER JAR ARGUMENT...: replaces this shell with a JVM, using the options file in FOLDER that suits the
# command.
run_jar() {
  local options=brief.options cache=()
  case ${3:-} in dev | run | put | get | commit | recover | verify | simulate) options=jvm.options ;; esac
  # scripts/build-aot-cache makes this file. The JVM cannot use one that is older than the jar.
  if [ "$options" = jvm.options ] && [ "$2.aot" -nt "$2" ]; then cache=("-XX:AOTCache=$2.aot"); fi
  # In the C locale Java would garble every name that is not ASCII.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac
  # shellcheck disable=SC2086 # The options are a list of words.
  exec "$JAVA_HOME/bin/java" "@$1/$options" ${cache[@]+"${cache[@]}"} ${SHELBY_JAVA_OPTS:-} -jar "${@:2}"
}

# need COMMAND PACKAGE: installs the Debian package unless the command is already there.
need() {
  command -v "$1" >/dev/null || apt_install "$2"
}

apt_install() {
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "shelby4j: installing $1" >&2
  command -v apt-get >/dev/null &&
    "${as_root[@]}" apt-get update -qq >&2 &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$1" >&2 ||
    die "$1 is missing and could not be installed. Install it and try again."
}
