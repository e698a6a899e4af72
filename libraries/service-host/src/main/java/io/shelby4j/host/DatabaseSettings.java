package io.shelby4j.host;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings for connecting to the operator's PostgreSQL.
 *
 * @param url such as {@code postgresql://host:5432/shelby}
 */
@ConfigurationProperties("shelby.database")
public record DatabaseSettings(
        String url,
        @DefaultValue("postgres") String user,
        @Nullable String password,
        @DefaultValue("8") int maxConnections) {

    public DatabaseSettings {
        if (url == null || !url.startsWith("postgresql://")) {
            throw new IllegalArgumentException("url must look like postgresql://host:5432/database");
        }
        if (url.matches("(?i)postgresql://[^/]*@.*|.*[?&]password=.*")) {
            throw new IllegalArgumentException(
                    "url is shown in logs, so give the user and the password as settings of their own");
        }
        if (maxConnections < 2) {
            throw new IllegalArgumentException("max-connections must be at least 2");
        }
    }

    /** Returns these settings as properties for {@link ServiceHost#start}. */
    public Map<String, Object> asProperties() {
        return Map.of(
                "shelby.database.url", url,
                "shelby.database.user", user,
                "shelby.database.password", password == null ? "" : password);
    }

    @Override
    public String toString() {
        return user + " at " + url.replaceFirst("\\?.*", "");
    }
}
