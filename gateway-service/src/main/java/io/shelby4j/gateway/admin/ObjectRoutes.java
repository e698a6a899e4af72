package io.shelby4j.gateway.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Listings;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import io.shelby4j.gateway.objectstore.namespace.Part;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.Xml;
import io.shelby4j.gateway.s3.wire.XmlParser;
import io.shelby4j.host.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;

/** Lists, uploads and deletes objects. An upload replaces an object only if it says so. */
public final class ObjectRoutes implements AdminApi.Section {
    private static final String OBJECT = "/buckets/{bucket}/object";
    private static final String UPLOAD = "/buckets/{bucket}/uploads/{upload}";
    private static final int MAX_BLOBS_LISTED = 100;

    private final OwnerCalls calls;
    private final Namespace namespace;
    private final Sql sql;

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

    record Completion(@Nullable Long size) {}

    public ObjectRoutes(OwnerCalls calls, Sql sql) {
        this.calls = calls;
        this.namespace = calls.backend().namespace();
        this.sql = sql;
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
        return namespace.listings(calls.bucket(request)).objects(query).entries().stream()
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
        Version object = calls.object(calls.bucket(request), OwnerCalls.key(request));
        List<Long> blobs =
                sql.list("""
                SELECT blob_id FROM extents JOIN blobs ON name = blob WHERE content = $1
                GROUP BY blob_id ORDER BY min(start)
                """, row -> row.number("blob_id"), object.body().id());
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
        writing(request).header("content-type", request.query("content_type")).put();
        return stored(request);
    }

    private Map<String, String> delete(Request request) {
        calls.object(calls.bucket(request), OwnerCalls.key(request));
        calls.onKey(request).send("DELETE");
        return Map.of("key", OwnerCalls.key(request));
    }

    private Map<String, String> start(Request request) {
        Bucket bucket = calls.bucket(request);
        String key = OwnerCalls.key(request);
        if (!replaces(request) && namespace.view(bucket, key).current().isPresent()) {
            throw new AdminApiException(
                    HttpStatus.PRECONDITION_FAILED, key + " exists; add replace=true to overwrite it");
        }
        byte[] started = calls.onKey(request)
                .query("uploads", "")
                .header("content-type", request.query("content_type"))
                .send("POST")
                .bytes();
        return Map.of("upload_id", XmlParser.parse(started).required("UploadId").text());
    }

    private Map<String, Long> putPart(Request request) {
        long number = request.pathNumber("part");
        calls.onKey(request)
                .query("uploadId", request.path("upload"))
                .query("partNumber", number)
                .put();
        return Map.of("part", number);
    }

    /** Joins every part that has arrived. The size is what shows that none is missing. */
    private Detail complete(Request request) {
        Long size = request.as(Completion.class).size();
        if (size == null) {
            throw new IllegalArgumentException("give the size of the whole object");
        }
        String id = request.path("upload");
        KeyView key = namespace.view(calls.bucket(request), OwnerCalls.key(request));
        List<Part> parts = key.upload(id)
                .map(upload -> key.parts(upload.content()))
                .or(() ->
                        key.completedFrom(id).map(done -> key.parts(done.body().id())))
                .orElseThrow(() -> new AdminApiException(HttpStatus.NOT_FOUND, "there is no such upload"));
        Xml listed = Xml.element("CompleteMultipartUpload");
        parts.forEach(part ->
                listed.add(Xml.element("Part").add("PartNumber", part.number()).add("ETag", part.etag())));
        writing(request)
                .query("uploadId", id)
                .header("x-amz-mp-object-size", size)
                .send("POST", listed.toString().getBytes(UTF_8));
        return stored(request);
    }

    private Map<String, String> abandon(Request request) {
        calls.onKey(request).query("uploadId", request.path("upload")).send("DELETE");
        return Map.of("upload_id", request.path("upload"));
    }

    private OwnerCalls.Call writing(Request request) {
        request.note("replace", replaces(request) ? true : null);
        return calls.onKey(request).header("if-none-match", replaces(request) ? null : "*");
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
