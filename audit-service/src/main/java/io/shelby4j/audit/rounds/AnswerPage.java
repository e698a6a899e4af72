package io.shelby4j.audit.rounds;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.MoveType;
import java.util.List;

/**
 * A provider's answers to one page of its challenges. Encoded as BCS, it is the response to {@code GET
 * /v1/audits/PROVIDER/EPOCH/FROM}.
 */
public record AnswerPage(List<Answer> answers) {
    /** The number of challenges that a page covers. */
    public static final int PAGE = 256;

    /** This allows 2 KiB for each answer. No proof is longer than 1,920 bytes. */
    static final int MAX_BYTES = PAGE * 2048;

    private static final MoveType<AnswerPage> FORMAT = MoveType.of(AnswerPage.class);

    /** @param number the challenge's index among its provider's challenges in the epoch */
    public record Answer(int number, Bytes proof, Bytes signature) {}

    public byte[] toBytes() {
        return FORMAT.encode(this);
    }

    /** Throws an {@link IllegalArgumentException} if the bytes are malformed. */
    static AnswerPage parse(byte[] bytes) {
        return FORMAT.decode(bytes);
    }
}
