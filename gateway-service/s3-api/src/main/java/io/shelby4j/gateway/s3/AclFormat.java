package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.objectstore.documents.Xml;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.identity.Users;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import io.shelby4j.gateway.objectstore.namespace.Acl.Grant;
import io.shelby4j.gateway.objectstore.namespace.Acl.Permission;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** ACLs as clients write and read them: canned, in grant headers, or in XML. */
final class AclFormat {
    private static final int MAX_GRANTS = 100;
    /** The quantifiers are possessive, since otherwise a long run of spaces would take minutes to refuse. */
    private static final Pattern GRANTEE =
            Pattern.compile("(?i)\\s*+(id|uri|emailAddress)\\s*+=\\s*+\"?+([^\"]++)\"?+\\s*+");

    private final Users users;

    AclFormat(Users users) {
        this.users = users;
    }

    /** The ACL that the headers ask for, if they ask for one. */
    Optional<Acl> requestedIn(Fields headers, String owner, String bucketOwner) {
        String canned = headers.get("x-amz-acl");
        List<Grant> grants = new ArrayList<>();
        for (Permission permission : Permission.values()) {
            String grantees = headers.get(
                    "x-amz-grant-" + permission.name().toLowerCase(Locale.ROOT).replace('_', '-'));
            for (String grantee : grantees == null ? new String[0] : grantees.split(",", -1)) {
                Matcher named = GRANTEE.matcher(grantee);
                if (!named.matches()) {
                    throw ObjectError.InvalidArgument.because("A grantee is written id=…, uri=… or emailAddress=….");
                }
                requireAllowed(grants.size() + 1);
                grants.add(new Grant(resolve(named.group(1), named.group(2).strip()), permission));
            }
        }
        if (canned != null && !grants.isEmpty()) {
            throw ObjectError.InvalidRequest.because("Send a canned ACL or grant headers, not both.");
        }
        if (canned != null) {
            return Optional.of(canned(canned, owner, bucketOwner));
        }
        return grants.isEmpty() ? Optional.empty() : Optional.of(new Acl(owner, grants));
    }

    /** Parses an ACL document, and refuses one that names another owner. */
    Acl fromXml(Xml policy, String owner) {
        try {
            policy.allowing("Owner", "AccessControlList");
            String named =
                    policy.find("Owner").map(element -> element.textOf("ID")).orElse(owner);
            if (!named.equals(owner)) {
                throw ObjectError.AccessDenied.because("An ACL cannot change its owner.");
            }
            List<Xml> grants =
                    policy.required("AccessControlList").allowing("Grant").children();
            requireAllowed(grants.size());
            return new Acl(owner, grants.stream().map(this::grant).toList());
        } catch (RefusedException e) {
            throw e.error() == ObjectError.MalformedXML
                    ? S3Error.MalformedACLError.because(String.valueOf(e.getMessage()))
                    : e;
        }
    }

    Xml toXml(Acl acl) {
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

    static Xml person(String element, String id, Map<String, String> names) {
        return Xml.element(element).add("ID", id).add("DisplayName", names.get(id));
    }

    private static void requireAllowed(int grants) {
        if (grants > MAX_GRANTS) {
            throw S3Error.MalformedACLError.because("An ACL has at most " + MAX_GRANTS + " grants.");
        }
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
            default -> throw ObjectError.InvalidArgument.because(name + " is not a canned ACL.");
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
                        .orElseThrow(() -> ObjectError.InvalidArgument.because("No user has the id " + value + "."));
            case "uri" ->
                Optional.of(value)
                        .filter(List.of(Acl.EVERYONE, Acl.ANY_USER, Acl.LOG_DELIVERY)::contains)
                        .orElseThrow(() -> ObjectError.InvalidArgument.because(value + " is not a group."));
            default ->
                users.withEmail(value).map(User::id).orElseThrow(S3Error.UnresolvableGrantByEmailAddress::exception);
        };
    }
}
