package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.identity.Users;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Acl.Grant;
import io.shelby4j.gateway.objectstore.namespace.Acl.Permission;
import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.BucketConfig;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Error;
import io.shelby4j.gateway.s3.wire.S3Exception;
import io.shelby4j.gateway.s3.wire.Xml;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** ACLs as clients write and read them: canned, in grant headers, or in XML. */
public final class Acls {
    private static final int MAX_GRANTS = 100;
    /** Possessive, or a long run of spaces would take minutes to refuse. */
    private static final Pattern GRANTEE =
            Pattern.compile("(?i)\\s*+(id|uri|emailAddress)\\s*+=\\s*+\"?+([^\"]++)\"?+\\s*+");

    private final Users users;

    public Acls(Users users) {
        this.users = users;
    }

    /** The ACL that the headers ask for, if they ask for one. */
    public Optional<Acl> requestedIn(Fields headers, String owner, String bucketOwner) {
        String canned = headers.get("x-amz-acl");
        List<Grant> grants = new ArrayList<>();
        for (Permission permission : Permission.values()) {
            String grantees = headers.get(
                    "x-amz-grant-" + permission.name().toLowerCase(Locale.ROOT).replace('_', '-'));
            for (String grantee : grantees == null ? new String[0] : grantees.split(",", -1)) {
                Matcher named = GRANTEE.matcher(grantee);
                if (!named.matches()) {
                    throw S3Error.InvalidArgument.because("A grantee is written id=…, uri=… or emailAddress=….");
                }
                requireAllowed(grants.size() + 1);
                grants.add(new Grant(resolve(named.group(1), named.group(2).strip()), permission));
            }
        }
        if (canned != null && !grants.isEmpty()) {
            throw S3Error.InvalidRequest.because("Send a canned ACL or grant headers, not both.");
        }
        if (canned != null) {
            return Optional.of(canned(canned, owner, bucketOwner));
        }
        return grants.isEmpty() ? Optional.empty() : Optional.of(new Acl(owner, grants));
    }

    /** The ACL of an object that this user is writing, which also settles who owns it. */
    public Acl forNewObject(Fields headers, Bucket bucket, @Nullable User writer) {
        boolean handedOver = "bucket-owner-full-control".equals(headers.get("x-amz-acl"));
        Ownership ownership = Ownership.of(bucket.config());
        String sender = writer == null ? bucket.owner() : writer.id();
        Optional<Acl> requested = requestedIn(headers, sender, bucket.owner());
        if (ownership == Ownership.BucketOwnerEnforced
                && !handedOver
                && requested.filter(acl -> !acl.isOnlyFor(bucket.owner())).isPresent()) {
            throw S3Error.AccessControlListNotSupported.exception();
        }
        if (ownership == Ownership.BucketOwnerEnforced || (ownership == Ownership.BucketOwnerPreferred && handedOver)) {
            return Acl.privateTo(bucket.owner());
        }
        return unlessBlocked(requested.orElseGet(() -> Acl.privateTo(sender)), bucket.config());
    }

    /** An ACL to set on a bucket, or on one of its objects, that is there already. */
    public static Acl permitted(Acl acl, BucketConfig config) {
        if (Ownership.of(config) == Ownership.BucketOwnerEnforced) {
            throw S3Error.AccessControlListNotSupported.exception();
        }
        return unlessBlocked(acl, config);
    }

    /** The owner cannot be changed this way. */
    public Acl fromXml(Xml policy, String owner) {
        try {
            policy.allowing("Owner", "AccessControlList");
            String named =
                    policy.find("Owner").map(element -> element.textOf("ID")).orElse(owner);
            if (!named.equals(owner)) {
                throw S3Error.AccessDenied.because("An ACL cannot change its owner.");
            }
            List<Xml> grants =
                    policy.required("AccessControlList").allowing("Grant").children();
            requireAllowed(grants.size());
            return new Acl(owner, grants.stream().map(this::grant).toList());
        } catch (S3Exception e) {
            throw e.error() == S3Error.MalformedXML
                    ? S3Error.MalformedACLError.because(String.valueOf(e.getMessage()))
                    : e;
        }
    }

    public Xml toXml(Acl acl) {
        Map<String, String> names = users.names(
                Stream.concat(Stream.of(acl.owner()), acl.grants().stream().map(Grant::grantee))
                        .toList());
        Xml list = Xml.element("AccessControlList");
        for (Grant grant : acl.grants()) {
            Xml grantee = grant.isToGroup()
                    ? Xml.element("Grantee").add("URI", grant.grantee())
                    : person("Grantee", grant.grantee(), names);
            grantee.attribute("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
                    .attribute("xsi:type", grant.isToGroup() ? "Group" : "CanonicalUser");
            list.add(Xml.element("Grant").add(grantee).add("Permission", grant.permission()));
        }
        return Xml.element("AccessControlPolicy")
                .add(person("Owner", acl.owner(), names))
                .add(list);
    }

    public static Xml person(String element, String id, Map<String, String> names) {
        return Xml.element(element).add("ID", id).add("DisplayName", names.get(id));
    }

    private static void requireAllowed(int grants) {
        if (grants > MAX_GRANTS) {
            throw S3Error.MalformedACLError.because("An ACL has at most " + MAX_GRANTS + " grants.");
        }
    }

    private static Acl unlessBlocked(Acl acl, BucketConfig config) {
        if (acl.isPublic() && PublicAccessBlock.of(config).blockPublicAcls()) {
            throw S3Error.AccessDenied.because("The bucket's public access block forbids public ACLs.");
        }
        return acl;
    }

    private static Acl canned(String name, String owner, String bucketOwner) {
        List<Grant> others = switch (name) {
            case "private", "aws-exec-read" -> List.of();
            case "public-read" -> List.of(new Grant(Acl.EVERYONE, Permission.READ));
            case "public-read-write" ->
                List.of(new Grant(Acl.EVERYONE, Permission.READ), new Grant(Acl.EVERYONE, Permission.WRITE));
            case "authenticated-read" -> List.of(new Grant(Acl.ANY_USER, Permission.READ));
            case "bucket-owner-read" -> List.of(new Grant(bucketOwner, Permission.READ));
            case "bucket-owner-full-control" -> List.of(new Grant(bucketOwner, Permission.FULL_CONTROL));
            case "log-delivery-write" ->
                List.of(
                        new Grant(Acl.LOG_DELIVERY, Permission.WRITE),
                        new Grant(Acl.LOG_DELIVERY, Permission.READ_ACP));
            default -> throw S3Error.InvalidArgument.because(name + " is not a canned ACL.");
        };
        Stream<Grant> beyondOwner =
                others.stream().filter(grant -> !grant.grantee().equals(owner));
        return new Acl(
                owner,
                Stream.concat(beyondOwner, Acl.privateTo(owner).grants().stream())
                        .toList());
    }

    private Grant grant(Xml grant) {
        Xml named = grant.required("Grantee").children().stream()
                .filter(child -> List.of("ID", "URI", "EmailAddress").contains(child.name()))
                .findFirst()
                .orElseThrow(
                        () -> S3Error.MalformedACLError.because("A grantee needs an ID, a URI or an EmailAddress."));
        return new Grant(
                resolve(named.name(), named.text().strip()),
                grant.required("Permission").as(Permission.class));
    }

    private String resolve(String kind, String value) {
        return switch (kind.toLowerCase(Locale.ROOT)) {
            case "id" ->
                users.find(value)
                        .map(User::id)
                        .orElseThrow(() -> S3Error.InvalidArgument.because("No user has the id " + value + "."));
            case "uri" ->
                Optional.of(value)
                        .filter(List.of(Acl.EVERYONE, Acl.ANY_USER, Acl.LOG_DELIVERY)::contains)
                        .orElseThrow(() -> S3Error.InvalidArgument.because(value + " is not a group."));
            default ->
                users.withEmail(value).map(User::id).orElseThrow(S3Error.UnresolvableGrantByEmailAddress::exception);
        };
    }
}
