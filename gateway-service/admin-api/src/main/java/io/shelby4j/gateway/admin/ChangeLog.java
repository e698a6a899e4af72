package io.shelby4j.gateway.admin;

import io.shelby4j.host.Columns;
import io.shelby4j.host.Sql;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import tools.jackson.databind.JsonNode;

/** Who changed what. An entry is committed before its change is tried, so no crash leaves a change without one. */
public final class ChangeLog implements AdminApi.Section {
    private static final Logger log = LoggerFactory.getLogger(ChangeLog.class);

    private final Sql sql;
    private final Clock clock;

    /** @param status absent while the change is under way, or if the gateway stopped before it knew */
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

    public ChangeLog(Sql sql, Clock clock) {
        this.sql = sql;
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
        return sql.first(
                        """
                INSERT INTO admin_changes (at, actor, address, action, method, path)
                VALUES ($1, $2, $3, $4, $5, $6) RETURNING id
                """,
                        row -> row.number("id"),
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
                .orElseThrow();
    }

    /** The caller must get the answer even so: it may hold a secret that is shown only once. */
    private void close(long id, HttpStatus status, Request request) {
        try {
            sql.update(
                    "UPDATE admin_changes SET status = $2, detail = $3 WHERE id = $1",
                    id,
                    status.value(),
                    Responses.JSON.writeValueAsString(request.notes()));
        } catch (RuntimeException e) {
            log.warn("Change {} ended with status {}, which could not be logged: {}", id, status.value(), e.toString());
        }
    }

    private List<Entry> newestFirst(Request request, int limit) {
        return sql.list(
                "SELECT * FROM admin_changes WHERE id < $1 AND $2 IN ('', actor) ORDER BY id DESC LIMIT $3",
                ChangeLog::entry,
                request.number("after").orElse(Long.MAX_VALUE),
                request.query("actor"),
                limit);
    }

    private static Entry entry(Columns row) {
        return new Entry(
                row.number("id"),
                row.instant("at"),
                row.text("actor"),
                row.text("address"),
                row.text("action"),
                row.text("method"),
                row.text("path"),
                Responses.JSON.readTree(row.text("detail")),
                row.orNull("status", Integer.class));
    }
}
