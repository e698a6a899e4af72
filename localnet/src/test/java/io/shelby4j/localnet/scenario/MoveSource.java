package io.shelby4j.localnet.scenario;

import io.shelby4j.chain.move.MoveFunction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the Move source declares, in a form that can be compared with an ABI. */
final class MoveSource {
    static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    private static final Map<String, String> MODULES = read();

    private MoveSource() {}

    /** {@code entry module::name(types)} and {@code view module::name(types): type}. */
    static List<String> functions() {
        return find("(entry|#\\[view]\\s+public) fun (\\w+)\\(([^)]*)\\)(?:: ([\\w<>]+))?", (module, found) -> {
            String types = fields(found.group(3))
                    .map(field -> field.substring(field.indexOf(": ") + 2))
                    .collect(Collectors.joining(", "));
            String signature = module + "::" + found.group(2) + "(" + types + ")";
            return found.group(1).equals("entry") ? "entry " + signature : "view " + signature + ": " + found.group(4);
        });
    }

    /** {@code module::Name {field: type}}, after {@code event} for an event. */
    static List<String> structs() {
        return find(
                "(#\\[event]\\s+)?struct (\\w+)[^{]*\\{([^}]*)}",
                (module, found) -> (found.group(1) == null ? "" : "event ") + module + "::" + found.group(2)
                        + fields(found.group(3)).collect(Collectors.joining(", ", " {", "}")));
    }

    /** {@code module::Name [variants]}. */
    static List<String> enums() {
        return find(
                "enum (\\w+)[^{]*\\{([^}]*)}",
                (module, found) -> module + "::" + found.group(1) + " "
                        + fields(found.group(2)).toList());
    }

    /** {@code module::CONSTANT = code}. */
    static List<String> errors() {
        return find(
                "const (E\\w+): u64 = (\\d+);",
                (module, found) -> module + "::" + found.group(1) + " = " + found.group(2));
    }

    /** An entry function that draws randomness must be private, so tests reach it through a wrapper. */
    static boolean isPrivate(MoveFunction function) {
        return MODULES.get(function.module().name())
                .matches("(?s).*#\\[randomness]\\s+entry fun " + function.name() + "\\(.*");
    }

    private static Stream<String> fields(String list) {
        return Arrays.stream(list.split(",(?![^<]*>)")).map(String::strip).filter(field -> !field.isEmpty());
    }

    private static List<String> find(String regex, BiFunction<String, MatchResult, String> describe) {
        return MODULES.entrySet().stream()
                .flatMap(module -> Pattern.compile(regex)
                        .matcher(module.getValue())
                        .results()
                        .map(found -> describe.apply(module.getKey(), found)))
                .toList();
    }

    private static Map<String, String> read() {
        Map<String, String> modules = new TreeMap<>();
        try (Stream<Path> files = Files.list(ROOT.resolve("contracts/sources"))) {
            for (Path file : files.toList()) {
                Pattern.compile("(?ms)^module shelby::(\\w+) \\{(.*?)^}")
                        .matcher(Files.readString(file).replaceAll("(?m)^\\s*//.*", ""))
                        .results()
                        .forEach(module -> modules.put(module.group(1), module.group(2)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return modules;
    }
}
