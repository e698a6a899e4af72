package io.shelby4j.audit.rounds;

import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.audit.Challenge;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Stores the answers that this operator has verified. A challenge is reported as passed only after its answer is
 * committed here, because the contract may ask the auditor to produce that answer.
 */
final class AnswerStore {
    static final String SCHEMA = "audits";

    private final JdbcClient jdbc;

    record VerifiedAnswer(Challenge challenge, Answer answer) {}

    AnswerStore(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    void save(long epoch, Address auditee, List<VerifiedAnswer> answers) {
        if (answers.isEmpty()) {
            return;
        }
        jdbc.sql("""
                insert into audits.answer (epoch, auditee, number, blob, slot, chunkset, sample, proof, signature)
                select ?, ?, number, blob, slot, chunkset, sample, decode(proof, 'hex'), decode(signature, 'hex')
                from unnest(?::bigint[], ?::bigint[], ?::bigint[], ?::bigint[], ?::bigint[], ?::text[], ?::text[])
                    as new (number, blob, slot, chunkset, sample, proof, signature)
                on conflict do nothing
                """)
                .params(
                        epoch,
                        auditee.toBytes(),
                        numbers(answers, each -> each.answer().number()),
                        numbers(answers, each -> each.challenge().blob().value()),
                        numbers(answers, each -> each.challenge().slot().index()),
                        numbers(answers, each -> each.challenge().chunkset()),
                        numbers(answers, each -> each.challenge().sample()),
                        hex(answers, Answer::proof),
                        hex(answers, Answer::signature))
                .update();
    }

    BitSet storedNumbers(long epoch, Address auditee) {
        BitSet stored = new BitSet();
        jdbc.sql("select number from audits.answer where epoch = ? and auditee = ?")
                .params(epoch, auditee.toBytes())
                .query((row, _) -> row.getInt("number"))
                .list()
                .forEach(stored::set);
        return stored;
    }

    /** Two challenges of one epoch may ask for the same sample, and the answer to either will do. */
    Optional<Answer> find(Duty duty) {
        Sample sample = duty.sample();
        return jdbc.sql("""
                select number, proof, signature from audits.answer
                where epoch = ? and auditee = ? and blob = ? and slot = ? and chunkset = ? and sample = ?
                limit 1
                """)
                .params(
                        duty.epoch(),
                        duty.auditee().toBytes(),
                        sample.blob().value(),
                        sample.slot(),
                        sample.chunkset(),
                        sample.sample())
                .query((row, _) -> new Answer(
                        row.getInt("number"), Bytes.of(row.getBytes("proof")), Bytes.of(row.getBytes("signature"))))
                .optional();
    }

    /** Deletes the answers of earlier epochs, except for the epochs that an open duty refers to. */
    void deleteBefore(long epoch, List<Duty> open) {
        jdbc.sql("delete from audits.answer where epoch < ? and epoch <> all(?)")
                .params(epoch, numbers(open, Duty::epoch))
                .update();
    }

    private static <T> Long[] numbers(List<T> rows, ToLongFunction<T> column) {
        return rows.stream().mapToLong(column).boxed().toArray(Long[]::new);
    }

    /** Byte strings are sent as hex text, because the driver does not bind arrays of byte arrays correctly. */
    private static String[] hex(List<VerifiedAnswer> rows, Function<Answer, Bytes> column) {
        return rows.stream()
                .map(row -> HexFormat.of().formatHex(column.apply(row.answer()).toArray()))
                .toArray(String[]::new);
    }
}
