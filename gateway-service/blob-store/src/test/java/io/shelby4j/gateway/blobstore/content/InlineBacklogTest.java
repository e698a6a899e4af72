package io.shelby4j.gateway.blobstore.content;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the packer's backlog holds writers back. Ten objects reach the soft limit, and twenty the hard one. */
class InlineBacklogTest {
    private static final byte[] OBJECT = noise(100_000);
    private static final Duration FOREVER = Duration.ofHours(1);

    @TempDir
    Path folder;

    @Test
    void aWriterWaitsForThePackerAndThenGoesOn() throws Exception {
        try (TestBlobStore store = open(FOREVER)) {
            fill(store, 10);

            Thread writer = Thread.ofVirtual().start(() -> store.put(OBJECT));
            await().until(() -> Stream.of(writer.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().startsWith("sleep")));
            assertThat(store.count("extents")).isEqualTo(10);

            store.packer.packWaiting();
            writer.join();
            assertThat(store.count("extents")).isEqualTo(11);
        }
    }

    @Test
    void whileThePackerIsStalledWritesGoOnToTheHardLimitAndNoneTakesABlobOfItsOwn() throws IOException {
        try (TestBlobStore store = open(Duration.ZERO)) {
            fill(store, 20);

            assertThatThrownBy(() -> store.put(noise(1)))
                    .isInstanceOfSatisfying(
                            NetworkException.class,
                            refusal -> assertThat(refusal.kind()).isEqualTo(NetworkException.Kind.OVERLOADED));
            assertThat(store.blobs.files()).isEmpty();

            store.packer.packWaiting();
            await().ignoreExceptionsInstanceOf(NetworkException.class).until(() -> store.put(noise(1)) != null);
            assertThat(store.blobs.files()).hasSize(1);
        }
    }

    private TestBlobStore open(Duration stall) throws IOException {
        return new TestBlobStore(folder, new InlineBacklog.Limits(1_000_000, 2_000_000, stall, FOREVER));
    }

    private static void fill(TestBlobStore store, int objects) {
        IntStream.range(0, objects).forEach(_ -> store.put(OBJECT));
    }
}
