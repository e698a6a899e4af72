package io.shelby4j.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.ObjectLister;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Content;
import io.shelby4j.gateway.objectstore.namespace.Listings.Entry;
import io.shelby4j.gateway.objectstore.namespace.Listings.Page;
import io.shelby4j.gateway.objectstore.namespace.Listings.Query;
import io.shelby4j.gateway.objectstore.namespace.RankedId;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.XmlResponses;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** ListObjects, ListObjectsV2, ListObjectVersions and ListMultipartUploads. */
final class ListOperations {
    private static final int MAX_LISTED = 1000;

    private final Backend backend;

    /** The parameters that all listings take, including how keys are to be encoded in the response. */
    private record Options(String prefix, String delimiter, int limit, boolean urlEncoded) {
        static Options of(S3Request request, String limitName) {
            String encoding = request.query("encoding-type");
            if (encoding != null && !encoding.equals("url")) {
                throw ObjectError.InvalidArgument.because("The only encoding-type is url.");
            }
            return new Options(
                    request.query("prefix", ""),
                    request.query("delimiter", ""),
                    request.limit(limitName, MAX_LISTED),
                    encoding != null);
        }

        Query after(String key, long rank) {
            return new Query(prefix, delimiter, key, rank, limit);
        }

        @Nullable
        String shown(@Nullable String key) {
            return urlEncoded && key != null ? UriText.encodePath(key) : key;
        }

        Response finish(Xml result, Page<?> page) {
            result.add("Prefix", shown(prefix))
                    .add("Delimiter", delimiter.isEmpty() ? null : shown(delimiter))
                    .add("EncodingType", urlEncoded ? "url" : null)
                    .add("IsTruncated", page.truncated());
            page.entries().stream()
                    .map(Entry::commonPrefix)
                    .filter(Objects::nonNull)
                    .forEach(common -> result.add(Xml.element("CommonPrefixes").add("Prefix", shown(common))));
            return XmlResponses.of(result);
        }
    }

    ListOperations(Backend backend) {
        this.backend = backend;
    }

    Response objects(S3Call call) {
        S3Request request = call.request();
        Options options = Options.of(request, "max-keys");
        boolean v2 = request.query("list-type") != null;
        String token = request.query("continuation-token");
        String after = !v2
                ? request.query("marker", "")
                : token == null || token.isEmpty() ? request.query("start-after", "") : keyIn(token);
        Page<Version> page = backend.store().lister().objects(call.target(), options.after(after, Query.PAST_KEY));
        String next = page.truncated() ? lastKey(page, Version::key) : null;

        Xml result = Xml.element("ListBucketResult")
                .add("Name", call.bucket().name())
                .add("MaxKeys", options.limit());
        if (v2) {
            result.add("KeyCount", page.entries().size())
                    .add("StartAfter", options.shown(request.query("start-after")))
                    .add("ContinuationToken", token)
                    .add(
                            "NextContinuationToken",
                            next == null
                                    ? null
                                    : Base64.getUrlEncoder().withoutPadding().encodeToString(next.getBytes(UTF_8)));
        } else {
            result.add("Marker", options.shown(after)).add("NextMarker", options.shown(next));
        }
        boolean withOwner = !v2 || request.query("fetch-owner", "").equalsIgnoreCase("true");
        Map<String, String> names = withOwner ? names(page, Version::attributes) : null;
        page.items()
                .forEach(version -> result.add(
                        describe(Xml.element("Contents").add("Key", options.shown(version.key())), version, names)));
        return options.finish(result, page);
    }

    Response versions(S3Call call) {
        Options options = Options.of(call.request(), "max-keys");
        String keyMarker = call.request().query("key-marker", "");
        String idMarker = call.request().query("version-id-marker", "");
        if (keyMarker.isEmpty() && !idMarker.isEmpty()) {
            throw ObjectError.InvalidArgument.because("version-id-marker needs key-marker.");
        }
        ObjectLister lister = backend.store().lister();
        Page<Version> page = idMarker.equals(Version.NULL_ID)
                ? lister.versionsAfterNull(call.target(), options.after(keyMarker, Query.PAST_KEY))
                : lister.versions(call.target(), options.after(keyMarker, rankIn(idMarker)));

        Xml result = Xml.element("ListVersionsResult")
                .add("Name", call.bucket().name())
                .add("MaxKeys", options.limit())
                .add("KeyMarker", options.shown(keyMarker))
                .add("VersionIdMarker", idMarker);
        if (page.truncated()) {
            result.add("NextKeyMarker", options.shown(lastKey(page, Version::key)))
                    .add("NextVersionIdMarker", lastId(page, Version::id));
        }
        Map<String, String> names = names(page, Version::attributes);
        for (Version version : page.items()) {
            Xml element = Xml.element(version.isDeleteMarker() ? "DeleteMarker" : "Version")
                    .add("Key", options.shown(version.key()))
                    .add("VersionId", version.id())
                    .add("IsLatest", version.latest());
            result.add(describe(element, version, names));
        }
        return options.finish(result, page);
    }

    Response uploads(S3Call call) {
        Options options = Options.of(call.request(), "max-uploads");
        String keyMarker = call.request().query("key-marker", "");
        String idMarker = keyMarker.isEmpty() ? "" : call.request().query("upload-id-marker", "");
        Page<Upload> page = backend.store().lister().uploads(call.target(), options.after(keyMarker, rankIn(idMarker)));

        Xml result = Xml.element("ListMultipartUploadsResult")
                .add("Bucket", call.bucket().name())
                .add("MaxUploads", options.limit())
                .add("KeyMarker", options.shown(keyMarker))
                .add("UploadIdMarker", idMarker);
        if (!page.entries().isEmpty()) {
            result.add("NextKeyMarker", options.shown(lastKey(page, Upload::key)))
                    .add(
                            "NextUploadIdMarker",
                            lastId(page, upload -> upload.id().toString()));
        }
        Map<String, String> names = names(page, Upload::attributes);
        for (Upload upload : page.items()) {
            Xml element = Xml.element("Upload")
                    .add("Key", options.shown(upload.key()))
                    .add("UploadId", upload.id())
                    .add("Initiated", upload.initiatedAt());
            result.add(MultipartOperations.describe(element, upload, names));
        }
        return options.finish(result, page);
    }

    /** @param names absent if owners are not to be shown */
    private static Xml describe(Xml element, Version version, @Nullable Map<String, String> names) {
        element.add("LastModified", version.modifiedAt());
        Content content = version.content();
        if (content != null) {
            element.add("ETag", content.quotedEtag())
                    .add("Size", content.size())
                    .add("StorageClass", "STANDARD");
            if (content.checksum() != null) {
                element.add("ChecksumAlgorithm", content.checksum().algorithm())
                        .add("ChecksumType", content.checksum().type());
            }
        }
        return element.add(
                names == null
                        ? null
                        : AclFormat.person("Owner", version.attributes().acl().owner(), names));
    }

    private <T> Map<String, String> names(Page<T> page, Function<T, Attributes> attributes) {
        return backend.store()
                .users()
                .names(page.items().stream()
                        .map(item -> attributes.apply(item).acl().owner())
                        .toList());
    }

    private static <T> String lastKey(Page<T> page, Function<T, String> key) {
        Entry<T> last = page.entries().getLast();
        return requireNonNullElse(last.commonPrefix(), key.apply(last.item()));
    }

    private static <T> @Nullable String lastId(Page<T> page, Function<T, String> id) {
        Entry<T> last = page.entries().getLast();
        return last.commonPrefix() == null ? id.apply(last.item()) : null;
    }

    private static long rankIn(String idMarker) {
        return idMarker.isEmpty()
                ? Query.PAST_KEY
                : RankedId.parse(idMarker)
                        .map(RankedId::rank)
                        .orElseThrow(() ->
                                ObjectError.InvalidArgument.because("The id marker is not one that a listing gave."));
    }

    private static String keyIn(String token) {
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(Base64.getUrlDecoder().decode(token)))
                    .toString();
        } catch (IllegalArgumentException | CharacterCodingException _) {
            throw ObjectError.InvalidArgument.because("The continuation token is not one that a listing gave.");
        }
    }
}
