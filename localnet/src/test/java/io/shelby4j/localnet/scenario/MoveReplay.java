package io.shelby4j.localnet.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.chain.move.View;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A Move test module that repeats what the localnet did, and expects the same events, balances, views and aborts.
 *
 * <p>A Move test cannot catch an abort. So each step is a function, one test runs all that succeed, and each refused
 * step has a test of its own that first runs those before it. A mismatch aborts with the scenario's line number.
 */
final class MoveReplay {
    private final String name;
    private final StringBuilder functions = new StringBuilder();
    private final List<String> sinceLastAbort = new ArrayList<>();
    private int steps;
    private int aborts;
    private int line;

    MoveReplay(String name) {
        this.name = name;
    }

    void atLine(int line) {
        this.line = line;
    }

    int tests() {
        return aborts + 1;
    }

    void fund(Address account, long balance) {
        step("world::set_balance(@" + account + ", " + balance + ");");
    }

    void call(Instant now, Bytes seed, Address sender, Call call, List<Event> events, Map<Address, Long> balances) {
        List<Bytes> log = new ArrayList<>();
        for (Event event : events) {
            Struct<Event> type = Struct.of(event.getClass());
            log.add(Bytes.of(type.name(Localnet.CONTRACT).getBytes(UTF_8)));
            log.add(Bytes.of(type.encode(event)));
        }
        step(begin(now, seed) + invoke(sender, call) + ";" + expect("world::events()", log) + expectBalances(balances));
    }

    void view(Instant now, View<?> view, Object value) {
        Bytes expected =
                Bytes.of(MoveFunction.of(view.getClass()).result().orElseThrow().encode(value));
        step(begin(now, Bytes.EMPTY) + expect("std::bcs::to_bytes(&" + invoke(null, view) + ")", expected));
    }

    void balances(Map<Address, Long> balances) {
        step(expectBalances(balances));
    }

    void abort(Instant now, Bytes seed, Address sender, Object call, ContractError error) {
        String before = prefix();
        functions.append("#[test, expected_failure(abort_code = %d, location = shelby::%s)]\n"
                .formatted(error.code(), error.module()));
        functions.append("fun line_%d_is_refused_%d() { %s(); %s%s; }\n"
                .formatted(line, aborts++, before, begin(now, seed), invoke(sender, call)));
    }

    void writeTo(Path folder) throws IOException {
        String all = prefix();
        Files.writeString(folder.resolve(name + ".move"), """
                #[test_only]
                module shelby::%s_scenario {
                use aptos_framework::world;
                use shelby::fixture;
                %s#[test]
                fun agrees() { %s() }
                }
                """.formatted(name, functions, all));
    }

    private void step(String body) {
        String step = "step_" + steps++;
        functions.append("fun %s() {\n%s\n}\n".formatted(step, body));
        sinceLastAbort.add(step + "();");
    }

    /** Defines and names the function that runs every successful step so far. */
    private String prefix() {
        String earlier = aborts == 0 ? "fixture::publish();" : "before_" + (aborts - 1) + "();";
        functions.append("fun before_%d() { %s %s }\n".formatted(aborts, earlier, String.join(" ", sinceLastAbort)));
        sinceLastAbort.clear();
        return "before_" + aborts;
    }

    private String expectBalances(Map<Address, Long> balances) {
        return expect(
                "fixture::balances(" + literal(List.copyOf(balances.keySet())) + ")", List.copyOf(balances.values()));
    }

    private String expect(String expression, Object value) {
        return "\nassert!(" + expression + " ==\n" + literal(value) + ",\n" + line + ");";
    }

    private static String begin(Instant now, Bytes seed) {
        return "world::begin_transaction(" + literal(now) + ", " + literal(seed) + ");\n";
    }

    private static String invoke(Address sender, Object call) {
        MoveFunction function = MoveFunction.of(call.getClass());
        List<Bytes> encoded = function.encode(Localnet.CONTRACT, call).arguments();
        List<String> arguments = new ArrayList<>(sender == null ? List.of() : List.of("&world::sign(@" + sender + ")"));
        for (int i = 0; i < encoded.size(); i++) {
            arguments.add(literal(
                    function.parameters().get(i).type().decode(encoded.get(i).toArray())));
        }
        String suffix = MoveSource.isPrivate(function) ? "_for_test" : "";
        return "shelby::" + function + suffix + "(" + String.join(", ", arguments) + ")";
    }

    private static String literal(Object value) {
        return switch (value) {
            case Boolean flag -> flag.toString();
            case Byte number -> Byte.toUnsignedInt(number) + "u8";
            case Integer number -> Integer.toUnsignedString(number) + "u32";
            case Long number -> Long.toUnsignedString(number) + "u64";
            case Instant time -> literal(Micros.of(time));
            case Duration span -> literal(Micros.of(span));
            case Address address -> "@" + address;
            case Asset asset -> "fixture::asset(@" + asset.address() + ")";
            case Bytes bytes -> "x\"" + bytes.toString().substring(2) + "\"";
            case String text -> "std::string::utf8(" + literal(Bytes.of(text.getBytes(UTF_8))) + ")";
            case List<?> items ->
                items.stream().map(MoveReplay::literal).collect(Collectors.joining(", ", "vector[", "]"));
            default -> throw new IllegalArgumentException("no Move literal for " + value.getClass());
        };
    }
}
