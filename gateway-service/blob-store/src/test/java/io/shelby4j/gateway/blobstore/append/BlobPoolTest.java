package io.shelby4j.gateway.blobstore.append;

import static io.shelby4j.gateway.blobstore.TestBlobStore.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.ChainException;
import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.blobstore.content.BlobHolds.Hold;
import io.shelby4j.gateway.blobstore.content.ByteSource;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.ContentStream;
import io.shelby4j.gateway.blobstore.content.Extent;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.Incoming;
import io.shelby4j.gateway.blobstore.encryption.CustomerKey;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.DatabaseException;
import io.shelby4j.protocol.BlobLayout;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An open blob is committed, or else its data is copied to one that will be. Each blob here has room for 10 MiB. */
class BlobPoolTest {
    private static final byte[] BYTES = noise(1 << 20);
    private static final int MIB = 1 << 20;

    private TestBlobStore store;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        store = new TestBlobStore(folder);
        store.blobs.enableOpenBlobs(64);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void aBlobIsCommittedWhenItIsIdleOldOrFullAndSparesStayOpen() {
        store.pool.registerSpares();
        store.put(BYTES);
        assertThat(uncommittedAfter(Duration.ofSeconds(20))).isOne();
        assertThat(uncommittedAfter(Duration.ofSeconds(10))).as("idle").isZero();

        for (int write = 1; write <= 9; write++) {
            store.put(BYTES);
            assertThat(uncommittedAfter(Duration.ofSeconds(21))).as("old").isEqualTo(write < 9 ? 1 : 0);
        }

        store.put(noise(6 * MIB));
        store.put(noise(6 * MIB));
        assertThat(uncommittedAfter(Duration.ZERO)).as("full").isOne();

        assertThat(uncommittedAfter(Duration.ofDays(1))).isZero();
        store.pool.registerSpares();
        assertThat(store.blobs.openBlobs()).hasSize(2);
    }

    @Test
    void anIdleGatewayKeepsItsSparesAndGivesTheLogNothingToWrite() {
        store.pool.registerSpares();
        Set<UUID> spares = store.blobs.openBlobs();
        long changes = store.count("log_changes");

        for (int day = 0; day < 3; day++) {
            store.clock.advance(Duration.ofDays(1));
            store.pool.renewLeases();
            store.pool.registerSpares();
            store.pool.closeDue();
            compact();
        }

        assertThat(store.blobs.openBlobs()).hasSize(2).isEqualTo(spares);
        assertThat(store.count("log_changes")).isEqualTo(changes);
    }

    @Test
    void withoutTheChainWritesFillTheSparesAndAreCommittedWhenItReturns() {
        store.pool.registerSpares();
        store.blobs.failWith(new NetworkException("no chain"));
        store.blobs.failCommitsWith(new ChainException("no chain"));
        byte[] bytes = noise(9 * MIB);
        List<UUID> ids = List.of(store.put(bytes), store.put(bytes));

        assertThatExceptionOfType(NetworkException.class)
                .isThrownBy(() -> store.put(bytes))
                .returns(NetworkException.Kind.OVERLOADED, NetworkException::kind);
        assertThatThrownBy(store.pool::closeAll).hasMessage("no chain");
        store.blobs.failWith(null);
        store.blobs.failCommitsWith(null);

        assertThat(uncommittedAfter(Duration.ZERO)).isZero();
        ids.forEach(id -> assertThat(Arrays.mismatch(store.get(id, 0, bytes.length), bytes))
                .isEqualTo(-1));
    }

    @Test
    void aBlobThatCannotGatherItsReceiptsIsCopiedToAnotherOnce() {
        UUID id = store.put(BYTES);
        List<Path> unsigned = store.blobs.files();
        store.blobs.failCommitsWith(new NetworkException("too few"));
        store.pool.closeAll();
        store.blobs.failCommitsWith(null);

        compact();
        store.pool.closeAll();
        List<Path> copy = store.blobs.files();
        compact();

        assertThat(store.blobs.files()).hasSize(1).isEqualTo(copy).isNotEqualTo(unsigned);
        assertThat(store.blobs.openBlobs()).isEmpty();
        assertThat(store.get(id, 0, MIB)).isEqualTo(BYTES);
    }

    @Test
    void aPausedWriterWhoseBlobWasTakenOverLosesNoWriteThatItAcknowledges() {
        BlobPool pausedPool = store.newPool(store.masterKeys);
        ContentStore paused = store.replica(store.masterKeys, pausedPool);
        UUID before = add(write(paused));
        List<Extent> lateButInTime = write(paused);
        List<Extent> tooLate = write(paused);

        store.clock.advance(BlobLeases.TERM.plusSeconds(1));
        store.compactor.compact();
        UUID during = add(lateButInTime);
        compact();

        assertThatExceptionOfType(DatabaseException.class)
                .isThrownBy(() -> add(tooLate))
                .matches(Extents::lostTheirBlob);
        pausedPool.renewLeases();
        UUID afterwards = add(write(paused));
        pausedPool.closeAll();
        store.pool.closeAll();
        compact();
        assertThat(store.blobs.openBlobs()).isEmpty();
        List.of(before, during, afterwards)
                .forEach(id -> assertThat(store.get(id, 0, MIB)).isEqualTo(BYTES));
    }

    @Test
    void aReadAndACopyUnderAClientsKeySurviveACompactionInTheirMiddle() {
        CustomerKey key = new CustomerKey(noise(32));
        byte[] bytes = noise(12 * MIB);
        UUID id = store.put(bytes, key);
        assertThat(store.blobs.files()).as("the key stream spans two blobs").hasSize(2);
        store.clock.advance(BlobLeases.TERM.plusSeconds(1));
        store.leases.endExpired();
        store.pool.renewLeases();
        UUID copy = UUID.randomUUID();
        byte[] read = new byte[bytes.length];

        try (Hold hold = store.content.holds().open();
                ContentStream stream = store.content
                        .reader()
                        .read(
                                Extents.find(store.database.sql(), id, 0, bytes.length, hold)
                                        .orElseThrow(),
                                key)) {
            stream.readFully(read, 0, MIB);
            // The copy's rows point at the old blobs, and are committed only after the compactor has moved the
            // original's.
            store.database.inTransaction(sql -> {
                Extents.share(sql, id, copy);
                store.compactor.compact();
            });
            store.collect();
            stream.readFully(read, MIB, bytes.length - MIB);
        }
        compact();
        store.pool.closeAll();

        assertThat(store.blobs.openBlobs()).isEmpty();
        assertThat(Arrays.mismatch(read, bytes)).isEqualTo(-1);
        List.of(id, copy)
                .forEach(
                        each -> assertThat(Arrays.mismatch(store.get(store.content, each, 0, bytes.length, key), bytes))
                                .isEqualTo(-1));
    }

    @Test
    void aCopyOfOneByteKeepsOneRowWhichIsThenLeftAlone() {
        UUID source = store.put(noise(8 * MIB));
        List<Extent> oneByte;
        try (Hold hold = store.content.holds().open()) {
            oneByte = store.content
                    .writer()
                    .share(Extents.find(store.database.sql(), source, MIB, MIB + 1, hold)
                            .orElseThrow());
        }
        UUID copy = add(oneByte);
        store.delete(source);
        store.pool.closeAll();

        compact();
        store.pool.closeAll();
        List<Path> files = store.blobs.files();
        compact();

        assertThat(store.blobs.files()).isEqualTo(files);
        assertThat(store.blobs.bytes()).isEqualTo(BlobLayout.ROW_BYTES);
        assertThat(store.get(copy, 0, 1)).containsExactly(noise(8 * MIB)[MIB]);
    }

    @Test
    void aGatewayThatStopsCommitsItsDataAndDeletesItsSpares() {
        UUID id = store.put(BYTES);
        store.pool.registerSpares();

        store.pool.shutDown();

        assertThat(store.blobs.openBlobs()).isEmpty();
        assertThat(store.count("blob_leases")).isZero();
        assertThat(store.get(id, 0, MIB)).isEqualTo(BYTES);
    }

    private long uncommittedAfter(Duration time) {
        store.clock.advance(time);
        store.pool.closeDue();
        return BlobLeases.countUncommitted(store.database.jdbc());
    }

    private static List<Extent> write(ContentStore replica) {
        try (Hold hold = replica.holds().open()) {
            return replica.writer().write(Incoming.of(ByteSource.of(ByteBuffer.wrap(BYTES)), MIB), null, hold);
        }
    }

    private UUID add(List<Extent> extents) {
        UUID id = UUID.randomUUID();
        Extents.add(store.database.sql(), id, 0, extents);
        return id;
    }

    private void compact() {
        store.collect();
        store.compactor.compact();
        store.collect();
    }
}
