package io.shelby4j.gateway.nativeapi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.content.ByteProducer;
import io.shelby4j.gateway.blobstore.memory.HeapBudget;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.RangeRead;
import io.shelby4j.gateway.http.ContentTypes;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Piece;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpRange;

/** The download routes. Every piece is checked against the blob's root before it is sent, with or without its proof. */
final class Downloads {
    private static final String OCTETS = "application/octet-stream";

    private final BlobLookup blobs;
    private final BlobReader reader;
    private final ReadBilling billing;
    private final HeapBudget heap;

    Downloads(BlobLookup blobs, BlobReader reader, ReadBilling billing, HeapBudget heap) {
        this.heap = heap;
        this.blobs = blobs;
        this.reader = reader;
        this.billing = billing;
    }

    Response bytes(Request request) {
        BlobRecord blob = blobs.readable(Address.of(request.path("account")), request.path("name"));
        long size = blob.layout().size();
        String tag = "\"" + blob.root() + "-" + size + "\"";
        if (requireNonNullElse(request.header(HttpHeaders.IF_NONE_MATCH), "").contains(tag)) {
            return Responses.empty(304).header(HttpHeaders.ETAG, tag);
        }
        Optional<HttpRange> range = range(request, tag);
        long start = range.map(asked -> asked.getRangeStart(size)).orElse(0L);
        long end = range.map(asked -> asked.getRangeEnd(size) + 1).orElse(size);
        if (range.isPresent() && start >= end) {
            return new NativeApiException(416, "invalid_range", "the blob has " + size + " bytes")
                    .toResponse()
                    .header(HttpHeaders.CONTENT_RANGE, "bytes */" + size);
        }
        Optional<String> type = ContentTypes.harmless(blob.name());
        Response response = stream(range.isPresent() ? 206 : 200, request, blob, start, end, false)
                .header(HttpHeaders.CONTENT_LENGTH, end - start)
                .header(HttpHeaders.CONTENT_TYPE, type.orElse(OCTETS))
                .header(HttpHeaders.CONTENT_DISPOSITION, type.isPresent() ? "inline" : "attachment")
                .header(HttpHeaders.ACCEPT_RANGES, "bytes")
                .header(HttpHeaders.ETAG, tag)
                .header("Shelby-Blob-Id", blob.id());
        return range.isEmpty()
                ? response
                : response.header(HttpHeaders.CONTENT_RANGE, "bytes " + start + "-" + (end - 1) + "/" + size);
    }

    Response proofs(Request request) {
        BlobRecord blob = blobs.readable(new BlobId(request.pathNumber("id")));
        long start = request.queryNumber("start", 0);
        long end = request.queryNumber("end", blob.layout().size());
        if (start > end || end > blob.layout().size()) {
            throw new NativeApiException(
                    416,
                    "invalid_range",
                    "start and end must be in order, within the blob's "
                            + blob.layout().size() + " bytes");
        }
        return stream(200, request, blob, start, end, true)
                .header(HttpHeaders.CONTENT_TYPE, OCTETS)
                .header(HttpHeaders.CONTENT_DISPOSITION, "attachment");
    }

    /** Returns nothing for a header that is malformed or names several ranges, which HTTP lets a server ignore. */
    private static Optional<HttpRange> range(Request request, String tag) {
        try {
            List<HttpRange> ranges = HttpRange.parseRanges(request.header(HttpHeaders.RANGE));
            boolean unchanged = requireNonNullElse(request.header(HttpHeaders.IF_RANGE), tag)
                    .equals(tag);
            return ranges.size() == 1 && unchanged ? Optional.of(ranges.getFirst()) : Optional.empty();
        } catch (IllegalArgumentException _) {
            return Optional.empty();
        }
    }

    private Response stream(int status, Request request, BlobRecord blob, long start, long end, boolean withProofs) {
        if (start == end || request.method().equals(HttpMethod.HEAD)) {
            return Responses.empty(status);
        }
        DownloadMeter meter = billing.admit(request, blob, Piece.count(blob.layout(), start, end));
        HeapBudget.Share share = null;
        RangeRead download = null;
        try {
            share = heap.takeForDownload(end - start);
            download = reader.readProved(blob, start, end);
            // The first piece is fetched before the status is sent, so that an unreadable blob gets an error status.
            Transfer transfer = new Transfer(
                    blob.layout(), start, end, withProofs, download, requireNonNull(download.next()), meter, share);
            // A shared cache would give away what was paid for, and any cache could outlive a deletion.
            return Response.status(status).body(transfer).header(HttpHeaders.CACHE_CONTROL, "private, no-cache");
        } catch (RuntimeException e) {
            Optional.ofNullable(download).ifPresent(RangeRead::close);
            Optional.ofNullable(share).ifPresent(HeapBudget.Share::close);
            meter.close();
            throw e;
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Transfer(
            BlobLayout layout,
            long start,
            long end,
            boolean withProofs,
            RangeRead download,
            byte[] first,
            DownloadMeter meter,
            HeapBudget.Share heap)
            implements ByteProducer {
        @Override
        public void writeTo(Consumer<ByteBuffer> sink) {
            long offset = start;
            for (byte[] answer = first; answer != null; answer = download.next()) {
                Piece piece = Piece.provable(layout, offset, end);
                meter.count();
                heap.waitingForClient();
                sink.accept(withProofs ? ByteBuffer.wrap(answer) : piece.trim(answer, start, end));
                heap.doneWaitingForClient();
                offset = piece.blobEnd();
            }
        }

        @Override
        public void close() {
            download.close();
            heap.close();
            meter.close();
        }
    }
}
