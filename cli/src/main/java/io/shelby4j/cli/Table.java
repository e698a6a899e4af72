package io.shelby4j.cli;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Formats JSON for reading: a list as rows under headings, or one object with a line for each column. */
final class Table {
    private final List<Column> columns = new ArrayList<>();

    private record Column(String title, String field, Function<JsonNode, String> format) {
        String of(JsonNode row) {
            JsonNode value = row.at("/" + field);
            return value.isNull() || value.isMissingNode() ? "-" : printable(format.apply(value));
        }
    }

    /** The field may be a path, such as {@code quota/max_bytes}. */
    Table column(String title, String field, Function<JsonNode, String> format) {
        columns.add(new Column(title, field, format));
        return this;
    }

    Table text(String title, String field) {
        return column(title, field, value -> value.isBoolean() ? (value.asBoolean() ? "yes" : "no") : value.asString());
    }

    Table size(String title, String field) {
        return column(title, field, value -> Units.size(Math.round(value.asDouble())));
    }

    Table money(String title, String field) {
        return column(title, field, value -> new Amount(value.asLong()).toString());
    }

    Table time(String title, String field) {
        return column(title, field, value -> Units.time(Instant.parse(value.asString())));
    }

    Table millis(String title, String field) {
        return column(title, field, value -> String.format(Locale.ROOT, "%.0f ms", value.asDouble()));
    }

    Table percent(String title, String field) {
        return column(title, field, value -> Math.floor(value.asDouble() * 1000 + 1e-6) / 10 + "%");
    }

    Table address(String title, String field) {
        return column(title, field, value -> Address.of(value.asString()).brief());
    }

    String rows(JsonNode items) {
        Stream<List<String>> heading = Stream.of(cells(column -> column.title().toUpperCase(Locale.ROOT)));
        return align(Stream.concat(heading, items.valueStream().map(row -> cells(column -> column.of(row))))
                .toList());
    }

    String lines(JsonNode object) {
        return align(columns.stream()
                .map(column -> List.of(column.title(), column.of(object)))
                .toList());
    }

    /**
     * Replaces control characters. Keys and domains are untrusted, and a terminal would obey escape sequences in them.
     */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", "?");
    }

    private List<String> cells(Function<Column, String> cell) {
        return columns.stream().map(cell).toList();
    }

    private static String align(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(i ->
                        rows.stream().mapToInt(row -> row.get(i).length()).max().orElse(0))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(i ->
                                row.get(i) + " ".repeat(widths[i] - row.get(i).length()))
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }
}
