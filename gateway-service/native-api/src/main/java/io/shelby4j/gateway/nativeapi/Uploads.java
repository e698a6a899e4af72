package io.shelby4j.gateway.nativeapi;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import tools.jackson.databind.JsonNode;

/**
 * The upload routes. No request is signed, because the root on the chain determines which bytes are correct.
 *
 * <p>If an upload names its chunkset roots, each part is checked before it is passed on. All such uploads of a blob are
 * therefore treated as one, which anyone can resume and nobody can corrupt. Any other upload can be checked only at its
 * end, so it is kept separate, under an id that cannot be guessed.
 */
final class Uploads {
    private static final int MIN_PART_BYTES = 1 << 20;

    /**
     * Bounds the memory of open uploads. Each takes about 1 KiB of hashes for each chunkset, and about 16 KiB for its
     * providers.
     */
    private static final int MAX_KIBIBYTES = 48 << 10;

    private static final int OWN_KIBIBYTES = 16;

    private final BlobLookup blobs;
    private final BlobWriter writer;
    private final UploadBuffers buffers;
    private final Cache<String, Open> open = Caffeine.newBuilder()
            .expireAfterAccess(Duration.ofHours(24))
            .maximumWeight(MAX_KIBIBYTES)
            .<String, Open>weigher((_, entry) -> OWN_KIBIBYTES + entry.chunksets())
            .build();

    private record Open(Upload upload, int chunksets) {}

    Uploads(BlobLookup blobs, BlobWriter writer, UploadBuffers buffers) {
        this.blobs = blobs;
        this.writer = writer;
        this.buffers = buffers;
    }

    Response start(Request request) throws IOException {
        JsonNode body = request.json();
        if (!body.path("rawAccount").isString() || !body.path("rawBlobName").isString()) {
            throw NativeApiException.invalid("the body must name rawAccount and rawBlobName");
        }
        BlobRecord blob = blobs.registered(
                Address.of(body.get("rawAccount").asString()),
                body.get("rawBlobName").asString());
        Hash root = blob.root();
        if (root == null) {
            throw new NativeApiException(
                    409, "no_root", "the blob was registered without its root, so only its owner can write it");
        }
        boolean shared = body.has("chunksetRoots");
        List<Hash> roots = shared
                ? chunksetRoots(body.get("chunksetRoots"), blob)
                : blob.layout().chunksets() == 1 ? List.of(root) : List.of();
        int partBytes = partBytes(body.path("rawPartSize").asLong(BlobLayout.CHUNKSET_BYTES), shared);
        String id = shared ? "blob-" + blob.id() : UUID.randomUUID().toString();
        Open entry = open.getIfPresent(id);
        if (entry == null) {
            Open fresh = new Open(
                    new Upload(blob.layout(), partBytes, roots, writer.relay(blob, !roots.isEmpty()), buffers),
                    blob.layout().chunksets());
            entry = open.get(id, _ -> fresh);
        }
        return describe(id, entry.upload());
    }

    Response show(Request request) {
        return describe(request.path("id"), find(request));
    }

    Response put(Request request) throws IOException, InterruptedException {
        Upload upload = find(request);
        try {
            upload.put(request.pathNumber("part"), request);
        } catch (NetworkException e) {
            throw forgetIfHopeless(request, upload, e);
        }
        return Responses.json(Map.of("success", true));
    }

    Response complete(Request request) {
        Upload upload = find(request);
        try {
            upload.complete();
        } catch (NetworkException e) {
            throw forgetIfHopeless(request, upload, e);
        }
        return Responses.json(Map.of("success", true));
    }

    /**
     * A provider that was left out never rejoins an upload, so an upload with too few providers must be started again.
     */
    private NetworkException forgetIfHopeless(Request request, Upload upload, NetworkException failure) {
        if (failure.kind() != NetworkException.Kind.OVERLOADED) {
            open.invalidate(request.path("id"));
            upload.abandon();
        }
        return failure;
    }

    private Upload find(Request request) {
        Open entry = open.getIfPresent(request.path("id"));
        if (entry == null) {
            throw new NativeApiException(404, "upload_not_found", "this gateway has no such upload; start it again");
        }
        return entry.upload();
    }

    private static Response describe(String id, Upload upload) {
        return Responses.json(
                Map.of("uploadId", id, "partSize", upload.partBytes(), "missingParts", upload.missingParts()));
    }

    private static List<Hash> chunksetRoots(JsonNode listed, BlobRecord blob) {
        List<Hash> roots =
                listed.valueStream().map(hex -> Hash.fromHex(hex.asString(""))).toList();
        if (roots.size() != blob.layout().chunksets() || !Merkle.root(roots).equals(blob.root())) {
            throw new NativeApiException(422, "wrong_bytes", "chunksetRoots do not lead to the blob's registered root");
        }
        return roots;
    }

    private static int partBytes(long asked, boolean shared) {
        if (shared
                ? asked != BlobLayout.CHUNKSET_BYTES
                : asked < MIN_PART_BYTES || BlobLayout.CHUNKSET_BYTES % asked != 0) {
            throw NativeApiException.invalid(
                    "rawPartSize must be at least 1 MiB and divide 10 MiB; with chunksetRoots it must be 10 MiB");
        }
        return (int) asked;
    }
}
