package io.shelby4j.gateway.objectstore;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** PUTs that arrive while another is committing share a transaction, and still behave as if each had its own. */
class SharedCommitTest {
    private static TestObjectStore test;

    private String owner = "owner";
    private String bucket = test.newBucket();

    @BeforeAll
    static void open(@TempDir Path folder) throws IOException {
        test = new TestObjectStore(folder);
    }

    @AfterAll
    static void close() {
        test.close();
    }

    @Test
    void newKeysAndOverwritesCommitTogether() {
        test.put(at("a"), new byte[100]);

        assertThat(together(put("a", 1), put("b", 2), put("c", 3))).containsOnly("stored");

        assertThat(List.of("a", "b", "c")).map(key -> test.get(at(key)).length).containsExactly(1, 2, 3);
        assertThat(usage()).isEqualTo(new Usage(6, 4));
        assertThat(test.blobs
                        .database
                        .sql()
                        .list(
                                "SELECT DISTINCT xmin::text FROM objects WHERE bucket = $1 AND size > 0",
                                row -> row.text("xmin"),
                                at("").bucket().id()))
                .as("transactions")
                .hasSize(1);
    }

    @Test
    void twoWritesOfOneKeyBothBecomeVersions() {
        test.store.bucketSettings().setVersioning(at(""), true);

        assertThat(together(put("a", 1), put("a", 2), put("b", 4))).containsOnly("stored");

        assertThat(test.get(at("a"))).hasSize(2);
        assertThat(usage()).isEqualTo(new Usage(7, 4));
    }

    @Test
    void aFailedConditionRefusesOnlyItsOwnWrite() {
        Runnable firstIfAbsent = () -> test.store
                .writer()
                .put(
                        at("first"),
                        NewObject.withHeaders(Map.of()),
                        WriteCondition.IF_ABSENT,
                        TestObjectStore.body(new byte[9]),
                        ObjectWriter.SizeLimits.ANY);

        assertThat(together(put("a", 1), firstIfAbsent, put("b", 2)))
                .containsExactly("stored", "PreconditionFailed", "stored");

        assertThat(usage()).isEqualTo(new Usage(3, 3));
    }

    @Test
    void aQuotaStaysExact() {
        owner = "limited";
        test.store.users().create(new User(owner, owner, null, new Quota(10L, null, null)));
        bucket = test.newBucket(owner);

        assertThat(together(put("a", 4), put("b", 4), put("c", 4)))
                .containsExactlyInAnyOrder("stored", "stored", "QuotaExceeded");

        assertThat(usage()).isEqualTo(new Usage(8, 3));
    }

    /** Queues the writes behind an empty PUT of the key {@code first}, which waits for the bucket's row, and returns their outcomes. */
    private List<String> together(Runnable... writes) {
        List<CompletableFuture<String>> outcomes = new ArrayList<>();
        test.blobs.database.inTransaction(sql -> {
            sql.any("SELECT FROM buckets WHERE name = $1 FOR UPDATE", bucket);
            var _ = start(put("first", 0), "GroupCommit.commit");
            Stream.of(writes).forEach(write -> outcomes.add(start(write, "CompletableFuture.join")));
        });
        return outcomes.stream().map(CompletableFuture::join).toList();
    }

    private static CompletableFuture<String> start(Runnable write, String untilIn) {
        CompletableFuture<String> outcome = new CompletableFuture<>();
        Thread thread = Thread.ofPlatform().start(() -> {
            try {
                write.run();
                outcome.complete("stored");
            } catch (RuntimeException e) {
                outcome.complete(
                        e instanceof RefusedException refusal ? refusal.error().name() : e.toString());
            }
        });
        while (!outcome.isDone() && !Arrays.toString(thread.getStackTrace()).contains(untilIn)) {
            Thread.onSpinWait();
        }
        return outcome;
    }

    private Runnable put(String key, int size) {
        return () -> test.put(at(key), new byte[size]);
    }

    private Usage usage() {
        Bucket found = at("").bucket();
        return test.store.operatorView().usageOf(List.of(found)).get(found.id());
    }

    private Target at(String key) {
        return test.as(owner, bucket, key);
    }
}
