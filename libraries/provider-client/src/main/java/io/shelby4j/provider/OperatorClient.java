package io.shelby4j.provider;

import io.netty.buffer.Unpooled;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import java.util.BitSet;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/** An operator's calls about one slot of one of its own providers. They are free, and fail as {@link ProviderClient}'s do. */
public final class OperatorClient {
    public static final String ROUTE = SlotRef.ROUTE + "/own";

    /** What was read from other providers to rebuild a chunk. */
    public static final String FETCHED_HEADER = "Shelby-Fetched-Bytes";

    private final HttpClient signed;
    private final String base;
    private final BlobLayout layout;

    OperatorClient(HttpClient signed, String slotUrl, BlobLayout layout) {
        this.signed = signed;
        this.base = slotUrl + "/own";
        this.layout = layout;
    }

    /** Returns an answer of the right length, which is still to be checked. */
    public Mono<byte[]> read(ChunkRead read) {
        return ProviderClient.answer(signed.get().uri(base + read.pathAndQuery()), read.answerBytes(layout));
    }

    /** Has the provider check this chunk, and count it among its losses if it is not sound. */
    public Mono<Void> suspect(int chunkset) {
        return ProviderClient.answer(signed.post().uri(base + "/suspects/" + chunkset), 0)
                .then();
    }

    /** Starts or resumes the mending of the slot, and returns the chunksets whose chunks are still wanted. */
    public Mono<BitSet> startMending() {
        return ProviderClient.answer(signed.post().uri(base + "/mend"), wantedBytes(layout))
                .map(BitSet::valueOf);
    }

    /** @param proved the answer to {@link ChunkRead#whole}: the chunk, and its proof */
    public Mono<Void> mend(int chunkset, byte[] proved, long fetchedBytes) {
        return ProviderClient.answer(
                        signed.headers(headers -> headers.set(FETCHED_HEADER, fetchedBytes))
                                .put()
                                .uri(base + "/chunks/" + chunkset)
                                .send(Mono.fromSupplier(() -> Unpooled.wrappedBuffer(proved))),
                        0)
                .then();
    }

    /** Completes once every chunk of the slot is checked and durable. Only then may the provider sign for it. */
    public Mono<Void> finishMending() {
        return ProviderClient.answer(signed.post().uri(base + "/mended"), 0).then();
    }

    /** The length of the answer to {@link #startMending}, which has a bit for each chunkset. */
    public static int wantedBytes(BlobLayout layout) {
        return Math.ceilDiv(layout.chunksets(), Byte.SIZE);
    }
}
