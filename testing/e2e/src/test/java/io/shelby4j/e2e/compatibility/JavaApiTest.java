package io.shelby4j.e2e.compatibility;

import static io.shelby4j.e2e.compatibility.JavaApiComparison.breakingChanges;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The public Java API keeps all that each release's had. */
class JavaApiTest {
    @ParameterizedTest
    @MethodSource("io.shelby4j.e2e.compatibility.Releases#folders")
    void nothingThatWasReleasedIsLost(Path release) throws IOException {
        List<String> released = Files.readAllLines(release.resolve(JavaApi.FILE));

        assertThat(released).isNotEmpty();
        assertThat(breakingChanges(released, JavaApi.describe()))
                .as("changes that break programs written against %s", release.getFileName())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sdk/Shelby          | method sponsor | io.shelby4j.sdk.Shelby.sponsor: METHOD_REMOVED
            protocol/Encoding   | field COMPACT  | io.shelby4j.protocol.Encoding.COMPACT: FIELD_REMOVED
            chain/ChainSettings | method <init>  | io.shelby4j.chain.ChainSettings.<init>: CONSTRUCTOR_REMOVED
            """)
    void aRemovedMemberIsReportedAndAnAddedOneIsNot(String type, String member, String report) throws IOException {
        List<String> whole = JavaApi.describe();
        List<String> reduced = new ArrayList<>(whole);
        reduced.remove(find(whole, find(whole, 0, "class io/shelby4j/" + type + " "), "    " + member + " "));

        assertThat(breakingChanges(whole, reduced)).containsExactly(report);
        assertThat(breakingChanges(reduced, whole)).isEmpty();
    }

    @Test
    void aRemovedClassIsReportedAndAnAddedOneIsNot() throws IOException {
        List<String> whole = JavaApi.describe();
        List<String> reduced = new ArrayList<>(whole);
        int start = find(whole, 0, "class io/shelby4j/coding/Merkle ");
        reduced.subList(start, find(whole, start + 1, "class ")).clear();

        assertThat(breakingChanges(whole, reduced)).contains("io.shelby4j.coding.Merkle: CLASS_REMOVED");
        assertThat(breakingChanges(reduced, whole)).isEmpty();
    }

    @Test
    void aChangedTypeArgumentIsReported() throws IOException {
        List<String> released = JavaApi.describe();
        List<String> changed = released.stream()
                .map(line -> line.replace("Stream<Lio/shelby4j/sdk/Listed;>", "Stream<Ljava/lang/String;>"))
                .toList();

        assertThat(breakingChanges(released, changed))
                .contains("io.shelby4j.sdk.Shelby.list: METHOD_RETURN_TYPE_GENERICS_CHANGED");
    }

    @Test
    void anInterfaceMayGainADefaultMethodButNoAbstractOne() throws IOException {
        List<String> released = JavaApi.describe();
        int line = find(released, 0, "class io/shelby4j/sdk/Progress ") + 1;
        List<String> changed = new ArrayList<>(released);

        changed.add(line, "    method finished type=()V flags=public");
        assertThat(breakingChanges(released, changed)).isEmpty();

        changed.set(line, "    method finished type=()V flags=public,abstract");
        assertThat(breakingChanges(released, changed))
                .containsExactly("io.shelby4j.sdk.Progress.finished: METHOD_ADDED_TO_INTERFACE");
    }

    private static int find(List<String> lines, int from, String start) {
        return IntStream.range(from, lines.size())
                .filter(index -> lines.get(index).startsWith(start))
                .findFirst()
                .orElseThrow();
    }
}
