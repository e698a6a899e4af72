package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.http.ContentMd5;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.RequestBody;
import io.shelby4j.gateway.objectstore.Completion;
import io.shelby4j.gateway.objectstore.NewObject;
import io.shelby4j.gateway.objectstore.ObjectBody;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.ObjectWriter;
import io.shelby4j.gateway.objectstore.WriteCondition;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Listings;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpRequest;

/**
 * Lists, uploads and deletes objects. An upload replaces an existing object only if the request has {@code
 * replace=true}.
 */
public final class ObjectRoutes implements AdminApi.Section {
    private static final String OBJECT = "/buckets/{bucket}/object";
    private static final String UPLOAD = "/buckets/{bucket}/uploads/{upload}";
    private static final int MAX_BLOBS_LISTED = 100;

    private final OwnerAccess owners;
    private final ObjectStore store;

    record Entry(
            String key,
            boolean isFolder,
            @Nullable Long size,
            @Nullable Instant modifiedAt) {}

    /** @param shownAs the type that it is served with, if a browser can show it safely */
    record Detail(
            String key,
            long size,
            Instant modifiedAt,
            String etag,
            @Nullable String contentType,
            @Nullable String shownAs,
            List<Long> blobs,
            int blobCount) {}

    record Size(@Nullable Long size) {}

    public ObjectRoutes(OwnerAccess owners) {
        this.owners = owners;
        this.store = owners.store();
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/buckets/{bucket}/objects", request -> Page.of(request, limit -> list(request, limit), Entry::key));
        api.read(OBJECT, this::describe);
        api.change(HttpMethod.PUT, OBJECT, "Upload object", this::put);
        api.change(HttpMethod.DELETE, OBJECT, "Delete object", this::delete);
        api.step(HttpMethod.POST, "/buckets/{bucket}/uploads", this::start);
        api.step(HttpMethod.PUT, UPLOAD + "/{part}", this::putPart);
        api.change(HttpMethod.POST, UPLOAD, "Upload object", this::complete);
        api.change(HttpMethod.DELETE, UPLOAD, "Abandon upload", this::abandon);
    }

    private List<Entry> list(Request request, int limit) {
        Listings.Query query = new Listings.Query(
                request.query("prefix"),
                request.query("delimiter"),
                request.query("after"),
                Listings.Query.PAST_KEY,
                limit);
        return store.operatorView().objects(owners.bucket(request), query).entries().stream()
                .map(ObjectRoutes::entry)
                .toList();
    }

    private static Entry entry(Listings.Entry<Version> found) {
        String folder = found.commonPrefix();
        Version object = found.item();
        return folder == null
                ? new Entry(object.key(), false, object.body().size(), object.modifiedAt())
                : new Entry(folder, true, null, null);
    }

    private Detail describe(Request request) {
        Version object = owners.object(request);
        List<Long> blobs = store.operatorView().blobsOf(object);
        return new Detail(
                object.key(),
                object.body().size(),
                object.modifiedAt(),
                object.body().etag(),
                object.attributes().headers().get("content-type"),
                ContentRoutes.shownAs(object).orElse(null),
                blobs.stream().limit(MAX_BLOBS_LISTED).toList(),
                blobs.size());
    }

    private Detail put(Request request) {
        WriteCondition condition = conditionOf(request);
        withBody(
                request,
                body -> owners.on(
                        request,
                        OwnerAccess.key(request),
                        condition,
                        target -> store.writer()
                                .put(target, newObject(request), condition, body, ObjectWriter.SizeLimits.ANY)));
        return stored(request);
    }

    private Map<String, String> delete(Request request) {
        Version object = owners.object(request);
        owners.onKey(request, target -> store.deleter().delete(target, null, null, false));
        return Map.of("key", object.key());
    }

    private Map<String, String> start(Request request) {
        Bucket bucket = owners.bucket(request);
        String key = OwnerAccess.key(request);
        if (!replaces(request) && store.operatorView().object(bucket, key).isPresent()) {
            throw new AdminApiException(
                    HttpStatus.PRECONDITION_FAILED, key + " exists; add replace=true to overwrite it");
        }
        Upload upload =
                owners.onKey(request, target -> store.uploads().start(target, newObject(request), null, Map.of()));
        return Map.of("upload_id", upload.id().toString());
    }

    private Map<String, Integer> putPart(Request request) {
        int number = Part.requireNumber(request.pathNumber("part"));
        withBody(
                request,
                body -> owners.onKey(
                        request,
                        target -> store.writer()
                                .putPart(store.uploads().open(target, request.path("upload")), number, null, body)));
        return Map.of("part", number);
    }

    /** Joins every part that has arrived. The size that the client gives shows whether any is missing. */
    private Detail complete(Request request) {
        Long size = request.as(Size.class).size();
        if (size == null) {
            throw new IllegalArgumentException("give the size of the whole object");
        }
        String id = request.path("upload");
        String key = OwnerAccess.key(request);
        List<Completion.ListedPart> parts = store
                .operatorView()
                .partsOf(owners.bucket(request), key, id)
                .orElseThrow(() -> new AdminApiException(HttpStatus.NOT_FOUND, "there is no such upload"))
                .stream()
                .map(part -> new Completion.ListedPart(part.number(), part.etag(), Map.of()))
                .toList();
        WriteCondition condition = conditionOf(request);
        owners.on(
                request,
                key,
                condition,
                target -> store.uploads()
                        .complete(
                                target, id, () -> new Completion(parts, OptionalLong.of(size), null, null, condition)));
        return stored(request);
    }

    private Map<String, String> abandon(Request request) {
        return owners.onKey(request, target -> {
            store.uploads().abort(target, request.path("upload"));
            return Map.of("upload_id", request.path("upload"));
        });
    }

    private static NewObject newObject(Request request) {
        String type = request.query("content_type");
        return NewObject.withHeaders(
                type.isEmpty() ? Map.of() : Map.of("content-type", Fields.wireValue("content-type", type)));
    }

    /** Streams the request's body to the writer. */
    private static void withBody(Request request, Consumer<ObjectBody> write) {
        ServerHttpRequest http = request.http().exchange().getRequest();
        long length = http.getHeaders().getContentLength();
        if (length < 0) {
            throw new AdminApiException(HttpStatus.LENGTH_REQUIRED, "an upload needs a Content-Length");
        }
        try (RequestBody body = new RequestBody(http)) {
            write.accept(new ObjectBody(
                    body::stream,
                    OptionalLong.of(length),
                    ContentMd5.check(http.getHeaders().getFirst("Content-MD5"))));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static WriteCondition conditionOf(Request request) {
        request.note("replace", replaces(request) ? true : null);
        return replaces(request) ? WriteCondition.NONE : WriteCondition.IF_ABSENT;
    }

    private Detail stored(Request request) {
        Detail object = describe(request);
        request.note("size", object.size());
        return object;
    }

    private static boolean replaces(Request request) {
        return request.query("replace").equals("true");
    }
}
