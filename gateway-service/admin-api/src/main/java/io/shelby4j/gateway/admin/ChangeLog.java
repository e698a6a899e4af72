package io.shelby4j.gateway.admin;

import java.net.InetSocketAddress;
import java.net.URI;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import tools.jackson.databind.JsonNode;

/**
 * The audit trail of changes made through the admin API. An entry is committed before its change is attempted, so a
 * crash cannot leave a change without an entry.
 */
public final class ChangeLog implements AdminApi.Section {
    private static final Logger log = LoggerFactory.getLogger(ChangeLog.class);

    private final JdbcClient jdbc;
    private final Clock clock;

    /** @param status absent while the change is in progress, or if the gateway stopped before the change ended */
    record Entry(
            long id,
            Instant at,
            String actor,
            String address,
            String action,
            String method,
            String path,
            JsonNode detail,
            @Nullable Integer status) {}

    public ChangeLog(JdbcClient jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/changes", request -> Page.of(request, limit -> newestFirst(request, limit), Entry::id));
    }

    Object record(String action, Request request, Function<Request, Object> change) {
        long id = open(action, request);
        try {
            Object result = change.apply(request);
            close(id, HttpStatus.OK, request);
            return result;
        } catch (RuntimeException failure) {
            AdminApiException refusal = AdminApiException.of(failure);
            close(id, refusal.status(), request);
            throw refusal;
        }
    }

    private long open(String action, Request request) {
        URI uri = request.http().uri();
        return jdbc.sql("""
                INSERT INTO admin_changes (at, actor, address, action, method, path)
                VALUES (?, ?, ?, ?, ?, ?) RETURNING id
                """)
                .params(
                        clock.instant(),
                        request.caller().name(),
                        request.http()
                                .remoteAddress()
                                .map(InetSocketAddress::getHostString)
                                .orElse(""),
                        action,
                        request.http().method().name(),
                        uri.getRawPath().substring(AdminApi.ROOT.length())
                                + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery()))
                .query(Long.class)
                .single();
    }

    /**
     * A failure here is only logged. The caller must still get the response, which may hold a secret that is shown only
     * once.
     */
    private void close(long id, HttpStatus status, Request request) {
        try {
            jdbc.sql("UPDATE admin_changes SET status = ?, detail = ? WHERE id = ?")
                    .params(status.value(), Responses.JSON.writeValueAsString(request.notes()), id)
                    .update();
        } catch (RuntimeException e) {
            log.warn("Change {} ended with status {}, which could not be logged: {}", id, status.value(), e.toString());
        }
    }

    private List<Entry> newestFirst(Request request, int limit) {
        return jdbc.sql("SELECT * FROM admin_changes WHERE id < ? AND ? IN ('', actor) ORDER BY id DESC LIMIT ?")
                .params(request.number("after").orElse(Long.MAX_VALUE), request.query("actor"), limit)
                .query((row, _) -> entry(row))
                .list();
    }

    private static Entry entry(ResultSet row) throws SQLException {
        return new Entry(
                row.getLong("id"),
                row.getTimestamp("at").toInstant(),
                row.getString("actor"),
                row.getString("address"),
                row.getString("action"),
                row.getString("method"),
                row.getString("path"),
                Responses.JSON.readTree(row.getString("detail")),
                row.getObject("status", Integer.class));
    }
}
