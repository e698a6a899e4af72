package io.shelby4j.gateway.objectstore.identity;

import io.shelby4j.host.Columns;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An S3 account. Its id is its canonical id in ACLs and its account in policies. */
public record User(String id, String name, @Nullable String email, Quota quota) {
    private static final Pattern ID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.$@-]{0,127}");
    private static final Pattern TEXT = Pattern.compile("\\P{Cntrl}{1,256}");

    public User {
        if (!ID.matcher(id).matches()) {
            throw new IllegalArgumentException(
                    "a user's id is up to 128 letters, digits and _ . $ @ -, starting with a letter or digit");
        }
        if (!TEXT.matcher(name).matches()
                || (email != null && !TEXT.matcher(email).matches())) {
            throw new IllegalArgumentException("a name or an email address is one line of 1 to 256 characters");
        }
    }

    static User from(Columns row) {
        return new User(row.text("id"), row.text("name"), row.orNull("email", String.class), Quota.from(row));
    }
}
