package io.shelby4j.audit.rounds;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.MoveType;
import java.util.List;

/** What {@code GET /v1/audits/PROVIDER/EPOCH/FROM} sends, as BCS: the answers that a provider has to a page of its challenges. */
public record AnswerPage(List<Answer> answers) {
    /** The challenges that a page covers. */
    public static final int PAGE = 256;

    /** No proof is longer than 1,920 bytes. */
    static final int MAX_BYTES = PAGE * 2048;

    private static final MoveType<AnswerPage> FORMAT = MoveType.of(AnswerPage.class);

    /** @param number the challenge's, among its provider's in the epoch */
    public record Answer(int number, Bytes proof, Bytes signature) {}

    public byte[] toBytes() {
        return FORMAT.encode(this);
    }

    /** Malformed bytes are an {@link IllegalArgumentException}. */
    static AnswerPage parse(byte[] bytes) {
        return FORMAT.decode(bytes);
    }
}
