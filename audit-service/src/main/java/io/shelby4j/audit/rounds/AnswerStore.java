package io.shelby4j.audit.rounds;

import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Samples.Sample;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.host.Database;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.audit.Challenge;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** The answers that this operator has checked. A pass is reported only once its answer is committed here. */
final class AnswerStore {
    static final String SCHEMA = "audits";

    private final Sql sql;

    record Checked(Challenge challenge, Answer answer) {}

    AnswerStore(Database database) {
        this.sql = database.sql();
    }

    void keep(long epoch, Address auditee, List<Checked> answers) {
        if (answers.isEmpty()) {
            return;
        }
        sql.update(
                """
                insert into audits.answer (epoch, auditee, number, blob, slot, chunkset, sample, proof, signature)
                select $1, $2, number, blob, slot, chunkset, sample, decode(proof, 'hex'), decode(signature, 'hex')
                from unnest($3::bigint[], $4::bigint[], $5::bigint[], $6::bigint[], $7::bigint[], $8::text[], $9::text[])
                    as new (number, blob, slot, chunkset, sample, proof, signature)
                on conflict do nothing
                """,
                epoch,
                auditee.toBytes(),
                numbers(answers, each -> each.answer().number()),
                numbers(answers, each -> each.challenge().blob().value()),
                numbers(answers, each -> each.challenge().slot().index()),
                numbers(answers, each -> each.challenge().chunkset()),
                numbers(answers, each -> each.challenge().sample()),
                hex(answers, Answer::proof),
                hex(answers, Answer::signature));
    }

    BitSet numbersKept(long epoch, Address auditee) {
        BitSet kept = new BitSet();
        sql.list(
                        "select number from audits.answer where epoch = $1 and auditee = $2",
                        row -> row.integer("number"),
                        epoch,
                        auditee.toBytes())
                .forEach(kept::set);
        return kept;
    }

    Optional<Answer> find(Duty duty) {
        Sample sample = duty.sample();
        return sql.first(
                """
                select number, proof, signature from audits.answer
                where epoch = $1 and auditee = $2 and blob = $3 and slot = $4 and chunkset = $5 and sample = $6
                """,
                row -> new Answer(
                        row.integer("number"), Bytes.of(row.bytes("proof")), Bytes.of(row.bytes("signature"))),
                duty.epoch(),
                duty.auditee().toBytes(),
                sample.blob().value(),
                sample.slot(),
                sample.chunkset(),
                sample.sample());
    }

    /** Drops the epochs before this one that no open duty is about. */
    void forgetBefore(long epoch, List<Duty> open) {
        sql.update(
                "delete from audits.answer where epoch < $1 and epoch <> all($2)", epoch, numbers(open, Duty::epoch));
    }

    private static <T> Long[] numbers(List<T> rows, ToLongFunction<T> column) {
        return rows.stream().mapToLong(column).boxed().toArray(Long[]::new);
    }

    /** The driver garbles arrays of byte strings. */
    private static String[] hex(List<Checked> rows, Function<Answer, Bytes> column) {
        return rows.stream()
                .map(row -> HexFormat.of().formatHex(column.apply(row.answer()).toArray()))
                .toArray(String[]::new);
    }
}
