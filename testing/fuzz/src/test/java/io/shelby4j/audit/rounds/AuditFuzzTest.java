package io.shelby4j.audit.rounds;

import static io.shelby4j.fuzz.Inputs.tryParse;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.audit.Marks;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class AuditFuzzTest {
    private static final int CHALLENGES = 1000;

    static Stream<byte[]> answers() {
        return Stream.of(
                new AnswerPage(List.of(new AnswerPage.Answer(3, Bytes.of(new byte[200]), Bytes.of(new byte[64]))))
                        .toBytes());
    }

    @MethodSource
    @FuzzTest
    void answers(byte[] input) {
        tryParse(IllegalArgumentException.class, () -> AnswerPage.parse(input))
                .ifPresent(answers -> assertThat(answers.toBytes()).isEqualTo(input));
    }

    static Stream<byte[]> scoreboardRow() {
        return Stream.of(
                Marks.encode(BitSet.valueOf(new long[] {-1, -1, -1, 0, 0x55})), new byte[] {-1, -1, -1, -1, -1, 1});
    }

    @MethodSource
    @FuzzTest
    void scoreboardRow(byte[] input) {
        BitSet passed = Marks.decode(input, CHALLENGES);
        assertThat(passed.length()).isLessThanOrEqualTo(CHALLENGES);
        assertThat(Marks.decode(Marks.encode(passed), CHALLENGES)).isEqualTo(passed);
    }
}
