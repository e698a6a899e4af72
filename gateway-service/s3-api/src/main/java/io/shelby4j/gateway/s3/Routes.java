package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.s3.Route.Scope.BUCKET;
import static io.shelby4j.gateway.s3.Route.Scope.KEY;

import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.objectstore.BucketDocument;
import io.shelby4j.gateway.objectstore.access.Action;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.s3.Route.Scope;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Every operation on a bucket or a key. A request that names anything else gets 501, never another operation. */
final class Routes {
    /** S3's other subresources. A GET that names one of these must not be taken for a listing or a download. */
    private static final Set<String> UNSUPPORTED = Set.of(
            "abac",
            "accelerate",
            "analytics",
            "intelligent-tiering",
            "inventory",
            "logging",
            "metadataConfiguration",
            "metadataInventoryTable",
            "metadataJournalTable",
            "metadataTable",
            "metrics",
            "notification",
            "renameObject",
            "replication",
            "requestPayment",
            "restore",
            "select",
            "session",
            "torrent",
            "website");

    /** The query parameters that a request which changes something may have, besides its selector. */
    private static final Pattern INCIDENTAL =
            Pattern.compile("(?i)x-id|x-amz-.*|AWSAccessKeyId|Signature|Expires|content-type|content-md5");

    private final List<Route> routes = new ArrayList<>();
    private final Set<String> selectors;

    Routes(Backend backend) {
        addBucketRoutes(backend);
        addKeyRoutes(backend);
        selectors = routes.stream()
                .map(Route::selector)
                .filter(selector -> !selector.isEmpty())
                .collect(Collectors.toSet());
    }

    private void addBucketRoutes(Backend backend) {
        BucketOperations buckets = new BucketOperations(backend);
        ListOperations lists = new ListOperations(backend);
        AclOperations acls = new AclOperations(backend);
        BucketSettingsOperations settings =
                new BucketSettingsOperations(backend.store().bucketSettings());

        add("HEAD", BUCKET, "", Action.ListBucket, buckets::head);
        add("DELETE", BUCKET, "", Action.DeleteBucket, buckets::delete);
        add("GET", BUCKET, "location", Action.GetBucketLocation, buckets::location);
        add("GET", BUCKET, "", Action.ListBucket, lists::objects);
        add("GET", BUCKET, "versions", Action.ListBucketVersions, lists::versions);
        add("GET", BUCKET, "uploads", Action.ListBucketMultipartUploads, lists::uploads);
        add("POST", BUCKET, "", null, new PostObject(backend)::post);
        add("POST", BUCKET, "delete", null, new DeleteOperations(backend)::deleteMany);
        add("GET", BUCKET, "acl", Action.GetBucketAcl, acls::getOfBucket);
        add("PUT", BUCKET, "acl", Action.PutBucketAcl, acls::putOnBucket);
        add("GET", BUCKET, "versioning", Action.GetBucketVersioning, settings::getVersioning);
        add("PUT", BUCKET, "versioning", Action.PutBucketVersioning, settings::putVersioning);
        add("GET", BUCKET, "policy", Action.GetBucketPolicy, settings::getPolicy);
        add("PUT", BUCKET, "policy", Action.PutBucketPolicy, settings::putPolicy);
        add("DELETE", BUCKET, "policy", Action.DeleteBucketPolicy, settings::deletePolicy);
        add("GET", BUCKET, "policyStatus", Action.GetBucketPolicyStatus, settings::getPolicyStatus);
        for (BucketDocument document : BucketDocument.values()) {
            String selector = BucketSettingsOperations.selector(document);
            add("GET", BUCKET, selector, document.reading(), call -> settings.get(call, document));
            add("PUT", BUCKET, selector, document.writing(), call -> settings.put(call, document));
            if (document.isDeletable()) {
                add("DELETE", BUCKET, selector, document.writing(), call -> settings.delete(call, document));
            }
        }
    }

    private void addKeyRoutes(Backend backend) {
        GetObject get = new GetObject(backend);
        PutObject put = new PutObject(backend);
        CopyObject copy = new CopyObject(backend);
        MultipartOperations multipart = new MultipartOperations(backend);
        AclOperations acls = new AclOperations(backend);
        ObjectSettingsOperations settings =
                new ObjectSettingsOperations(backend.store().objectSettings());

        add("GET", KEY, "", null, get::get);
        add("HEAD", KEY, "", null, get::get);
        add("GET", KEY, "attributes", null, new GetObjectAttributes(backend)::get);
        add("PUT", KEY, "", Action.PutObject, call -> CopySource.isNamedIn(call) ? copy.copy(call) : put.put(call));
        add("DELETE", KEY, "", null, new DeleteOperations(backend)::delete);
        add("POST", KEY, "uploads", Action.PutObject, multipart::create);
        add("PUT", KEY, "uploadId", null, call -> CopySource.isNamedIn(call) ? copy.copyPart(call) : put.putPart(call));
        add("POST", KEY, "uploadId", null, new CompleteUpload(backend)::complete);
        add("GET", KEY, "uploadId", null, multipart::listParts);
        add("DELETE", KEY, "uploadId", null, multipart::abort);
        add("GET", KEY, "acl", null, acls::getOfObject);
        add("PUT", KEY, "acl", null, acls::putOnObject);
        add("GET", KEY, "tagging", null, settings::getTags);
        add("PUT", KEY, "tagging", null, settings::putTags);
        add("DELETE", KEY, "tagging", null, settings::deleteTags);
        add("GET", KEY, "retention", null, settings::getRetention);
        add("PUT", KEY, "retention", null, settings::putRetention);
        add("GET", KEY, "legal-hold", null, settings::getLegalHold);
        add("PUT", KEY, "legal-hold", null, settings::putLegalHold);
    }

    List<Route> all() {
        return List.copyOf(routes);
    }

    /** The parameter that selects the request's operation; empty if there is none. */
    String selectorOf(S3Request request) {
        boolean reads = request.method().equals("GET") || request.method().equals("HEAD");
        List<String> named = request.query().stream()
                .map(Map.Entry::getKey)
                .filter(name ->
                        selectors.contains(name) || UNSUPPORTED.contains(name) || !(reads || isArgument(request, name)))
                .distinct()
                .toList();
        for (String name : named) {
            if (!selectors.contains(name)) {
                throw ObjectError.NotImplemented.because("The operation or parameter ?" + name + " is not supported.");
            }
        }
        if (named.size() > 1) {
            throw ObjectError.InvalidArgument.because(
                    "These parameters cannot be used together: " + String.join(", ", named));
        }
        return named.isEmpty() ? "" : named.getFirst();
    }

    Route find(String method, Scope scope, String selector) {
        return routes.stream()
                .filter(route -> route.scope() == scope
                        && route.method().equals(method)
                        && route.selector().equals(selector))
                .findFirst()
                .orElseThrow(ObjectError.MethodNotAllowed::exception);
    }

    private static boolean isArgument(S3Request request, String name) {
        if ((name.equals("partNumber") && request.query("uploadId") == null)
                || (name.equals("versionId") && request.key().isEmpty())) {
            throw ObjectError.InvalidArgument.because("This operation does not take " + name + ".");
        }
        return name.equals("partNumber")
                || name.equals("versionId")
                || INCIDENTAL.matcher(name).matches();
    }

    private void add(
            String method,
            Scope scope,
            String selector,
            @Nullable Action action,
            Function<S3Call, Response> operation) {
        routes.add(new Route(method, scope, selector, action, operation));
    }
}
