package io.shelby4j.provider;

import io.netty.buffer.Unpooled;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import java.util.BitSet;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/**
 * The calls that an operator makes about one slot at one of its own providers. They cost nothing, and fail in the same
 * ways as {@link ProviderClient}'s.
 */
public final class OperatorClient {
    public static final String ROUTE = SlotRef.ROUTE + "/own";

    /** The header that says how many bytes were read from other providers to rebuild a chunk. */
    public static final String FETCHED_HEADER = "Shelby-Fetched-Bytes";

    private final HttpClient signed;
    private final String base;
    private final BlobLayout layout;

    OperatorClient(HttpClient signed, String slotUrl, BlobLayout layout) {
        this.signed = signed;
        this.base = slotUrl + "/own";
        this.layout = layout;
    }

    /** Returns an answer of the right length. The caller must verify its contents. */
    public Mono<byte[]> read(ChunkRead read) {
        return ProviderClient.answer(signed.get().uri(base + read.pathAndQuery()), read.answerBytes(layout));
    }

    /** Asks the provider to verify this chunk, and to report the blob as damaged if the chunk is not intact. */
    public Mono<Void> checkChunk(int chunkset) {
        return ProviderClient.answer(signed.post().uri(base + "/suspects/" + chunkset), 0)
                .then();
    }

    /** Starts or resumes the repair of the slot, and returns the chunksets whose chunks are still needed. */
    public Mono<BitSet> startRepair() {
        return ProviderClient.answer(signed.post().uri(base + "/mend"), wantedBytes(layout))
                .map(BitSet::valueOf);
    }

    /**
     * Stores a rebuilt chunk.
     *
     * @param proved the chunk followed by its proof, as in the answer to {@link ChunkRead#whole}
     */
    public Mono<Void> writeRebuilt(int chunkset, byte[] proved, long fetchedBytes) {
        return ProviderClient.answer(
                        signed.headers(headers -> headers.set(FETCHED_HEADER, fetchedBytes))
                                .put()
                                .uri(base + "/chunks/" + chunkset)
                                .send(Mono.fromSupplier(() -> Unpooled.wrappedBuffer(proved))),
                        0)
                .then();
    }

    /** Extends the provider's copy of an open blob's slot, which it is taking over. */
    public Mono<Void> append(long offset, byte[] blocks) {
        return ProviderClient.answer(
                        signed.put()
                                .uri(base + new Append(offset, blocks.length, offset).pathAndQuery())
                                .send(Mono.fromSupplier(() -> Unpooled.wrappedBuffer(blocks))),
                        0)
                .then();
    }

    /** Completes once every chunk of the slot is checked and durable. Only then may the provider sign for it. */
    public Mono<Void> finishRepair() {
        return ProviderClient.answer(signed.post().uri(base + "/mended"), 0).then();
    }

    /** The length of the answer to {@link #startRepair}, which has a bit for each chunkset. */
    public static int wantedBytes(BlobLayout layout) {
        return Math.ceilDiv(layout.chunksets(), Byte.SIZE);
    }
}
