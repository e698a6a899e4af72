package io.shelby4j.gateway.objectstore.namespace;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An access control list: the owner of a bucket or object, and the permissions granted on it. */
public record Acl(String owner, List<Grant> grants) {
    public static final String EVERYONE = "http://acs.amazonaws.com/groups/global/AllUsers";
    public static final String ANY_USER = "http://acs.amazonaws.com/groups/global/AuthenticatedUsers";
    public static final String LOG_DELIVERY = "http://acs.amazonaws.com/groups/s3/LogDelivery";

    public enum Permission {
        READ,
        WRITE,
        READ_ACP,
        WRITE_ACP,
        FULL_CONTROL
    }

    /** @param grantee a user's id or a group's URI */
    public record Grant(String grantee, Permission permission) {
        public boolean isToGroup() {
            return grantee.contains("/");
        }

        public boolean isPublic() {
            return grantee.equals(EVERYONE) || grantee.equals(ANY_USER);
        }
    }

    public static Acl privateTo(String owner) {
        return new Acl(owner, List.of(new Grant(owner, Permission.FULL_CONTROL)));
    }

    public boolean isPublic() {
        return grants.stream().anyMatch(Grant::isPublic);
    }

    public boolean isOnlyFor(String user) {
        return grants.stream().allMatch(grant -> grant.grantee().equals(user));
    }

    /** @param user absent for an anonymous caller */
    public boolean allows(@Nullable String user, Permission permission, boolean ignorePublicGrants) {
        return grants.stream()
                .filter(grant -> grant.permission() == permission || grant.permission() == Permission.FULL_CONTROL)
                .anyMatch(grant -> grant.isPublic()
                        ? !ignorePublicGrants
                                && (user != null || grant.grantee().equals(EVERYONE))
                        : grant.grantee().equals(user));
    }
}
