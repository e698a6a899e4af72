# Sourced by the benchmarks that are written in Java. It builds them, and defines `run CLASS ARGUMENTS` and a folder,
# $work.
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
. scripts/toolchain.sh
find_jdk
need mvn maven

# The CLI's jar names its libraries in its manifest, which would load each twice, so its classes are used instead.
mvn -B -q -Dmaven.test.skip -pl testing/benchmarks -am package dependency:build-classpath \
  -Dmdep.outputFile=target/classpath -DexcludeArtifactIds=shelby4j-cli >&2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work" # PostgreSQL does not run as root, so another user may have to pass through.

run() {
  # shellcheck disable=SC2086 # The options are a list of words.
  "$JAVA_HOME/bin/java" @cli/jvm.options ${SHELBY_JAVA_OPTS:-} \
    -cp "testing/benchmarks/target/classes:cli/target/classes:$(<testing/benchmarks/target/classpath)" "io.shelby4j.benchmarks.$1" "${@:2}"
}
