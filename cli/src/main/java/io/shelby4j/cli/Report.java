package io.shelby4j.cli;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tools.jackson.databind.json.JsonMapper;

/** Prints named values as aligned lines, or with {@code --json} as one object whose amounts are in 10^-9 dollars. */
final class Report {
    private final Map<String, Object> values = new LinkedHashMap<>();

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    Report add(String name, Object value) {
        values.put(name, value);
        return this;
    }

    /** Prints the values with {@code --json}, and otherwise the sentence. */
    void printOr(String sentence) {
        if (json) {
            print();
        } else {
            spec.commandLine().getOut().println(sentence);
        }
    }

    /** Prints one JSON array or a line for each item. */
    <T> void printAll(Stream<T> items, Function<T, Map<String, ?>> fields, Function<T, String> line) {
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(JsonMapper.shared()
                    .writeValueAsString(items.map(fields).map(TreeMap::new).toList()));
        } else {
            items.map(line).forEach(out::println);
        }
    }

    void print() {
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            values.replaceAll((_, value) -> switch (value) {
                case Amount amount -> amount.nanos();
                case Address address -> address.toString();
                default -> value;
            });
            out.println(JsonMapper.shared().writeValueAsString(values));
        } else {
            int width = values.keySet().stream().mapToInt(String::length).max().orElse(0);
            values.forEach((name, value) -> out.println(name.replace('_', ' ')
                    + " ".repeat(width + 2 - name.length())
                    + (value instanceof Double figure ? String.format(Locale.ROOT, "%.3g", figure) : value)));
        }
        out.flush();
    }
}
