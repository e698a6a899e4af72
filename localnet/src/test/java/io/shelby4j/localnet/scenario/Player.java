package io.shelby4j.localnet.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.contract.ContractModules;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.StorageProviderRegistry;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.chain.move.View;
import io.shelby4j.localnet.Localnet;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** Carries out a scenario's lines, and checks what they expect. */
final class Player {
    private static final Pattern STEP = Pattern.compile("([\\w/]+) (\\w+::\\w+) ?(.*?)(?: ?-> (.+))?");
    private static final Pattern EVENT = Pattern.compile("(\\w+Event)(?: (\\{.*?}))?(?=, \\w+Event|$)");
    private static final String ANY = "any";

    private final ScenarioLedger ledger;
    private final Macros macros;

    Player(ScenarioLedger ledger) {
        this.ledger = ledger;
        this.macros = new Macros(ledger);
    }

    void play(String line) {
        if (line.isEmpty() || line.startsWith("#") || line.equals("portable")) {
            return;
        }
        List<String> words = List.of(line.split(" ", -1));
        switch (words.getFirst()) {
            case "network" -> network(Integer.parseInt(words.get(1)));
            case "fund" -> ledger.fund(words.get(1), Macros.number(words.get(2)));
            case "wait" -> ledger.advance(Macros.duration(words.get(1)));
            case "balance" -> assertThat(ledger.balance(words.get(1))).isEqualTo(Macros.number(words.get(3)));
            case "rounds" -> new AuditPlayer(ledger).advanceTo(Epochs.REPORTING);
            case "report" -> new AuditPlayer(ledger).report(words.subList(1, words.size()));
            case "close" -> new AuditPlayer(ledger).advanceTo(1);
            case "hand_over" -> new AuditPlayer(ledger).handOver(Long.parseLong(words.get(1)));
            case "answer" -> new AuditPlayer(ledger).answerAll(words.subList(1, words.size()));
            default -> step(line);
        }
    }

    private void network(int providers) {
        ledger.initialize();
        for (int i = 0; i < providers; i++) {
            String actor = "p" + i;
            if (ledger.peek(new StorageProviderRegistry.GetProvider(ledger.address(actor)))
                    .isEmpty()) {
                ledger.fund(
                        actor,
                        ledger.peek(new Config.GetSettings())
                                .parameters()
                                .providerStake()
                                .nanos());
                step("%s membership::register_provider $public_key(%s), \"http://%s.invalid\", \"zone-%d\", $bytes(16T)"
                        .formatted(actor, actor, actor, i % 5));
            }
        }
    }

    private void step(String line) {
        Matcher step = STEP.matcher(line);
        assertThat(step.matches()).as("a line of a scenario").isTrue();
        String actor = new AuditPlayer(ledger).actor(step.group(1));
        Object function = function(step.group(2), macros.json("[" + step.group(3) + "]"));
        String expected = step.group(4);

        ScenarioLedger.Result<?> result =
                actor.equals("view") ? ledger.view((View<?>) function) : ledger.call(actor, (Call) function);
        if (ANY.equals(expected)) {
            return;
        }
        boolean refusal = expected != null && expected.matches("[A-Z_]+");
        assertThat(result.error()).isEqualTo(refusal ? ContractError.valueOf(expected) : null);
        if (expected != null && !refusal) {
            MoveFunction.of(function.getClass())
                    .result()
                    .ifPresentOrElse(
                            type -> expectWithin(type.toJson(result.value()), macros.json(expected)),
                            () -> expectEvents((List<?>) result.value(), expected));
        }
    }

    private static Object function(String name, JsonNode arguments) {
        MoveFunction function = ContractModules.ALL.stream()
                .flatMap(module -> module.members().stream())
                .filter(member -> Call.class.isAssignableFrom(member) || View.class.isAssignableFrom(member))
                .map(MoveFunction::of)
                .filter(each -> each.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("there is no binding for " + name));
        ArrayNode typed = JsonNodeFactory.instance.arrayNode();
        for (int i = 0; i < arguments.size(); i++) {
            boolean wide =
                    function.parameters().get(i).type().name(Localnet.CONTRACT).contains("u64");
            typed.add(wide ? quoted(arguments.get(i)) : arguments.get(i));
        }
        return function.fromJson(typed);
    }

    /** Aptos writes a u64 as a string; a scenario need not. */
    private static JsonNode quoted(JsonNode numbers) {
        return numbers.isArray()
                ? JsonNodeFactory.instance
                        .arrayNode()
                        .addAll(numbers.valueStream().map(Player::quoted).toList())
                : JsonNodeFactory.instance.stringNode(numbers.asString());
    }

    private void expectEvents(List<?> events, String expected) {
        List<MatchResult> wanted = EVENT.matcher(expected).results().toList();
        assertThat(wanted.isEmpty()).as("either events or 'nothing'").isEqualTo(expected.equals("nothing"));
        assertThat(events.stream().map(event -> event.getClass().getSimpleName()))
                .containsExactlyElementsOf(
                        wanted.stream().map(event -> event.group(1)).toList());
        for (int i = 0; i < wanted.size(); i++) {
            if (wanted.get(i).group(2) != null) {
                Object event = events.get(i);
                expectWithin(
                        Struct.<Object>of(event.getClass()).toJson(event),
                        macros.json(wanted.get(i).group(2)));
            }
        }
    }

    /** An expected object may leave fields out. */
    private static void expectWithin(JsonNode actual, JsonNode expected) {
        if (expected.isObject()) {
            expected.forEachEntry((name, value) -> expectWithin(actual.required(name), value));
        } else if (expected.isArray()) {
            assertThat(actual.size()).as("the length of %s", actual).isEqualTo(expected.size());
            IntStream.range(0, expected.size()).forEach(i -> expectWithin(actual.get(i), expected.get(i)));
        } else {
            assertThat(actual.asString()).isEqualTo(expected.asString());
        }
    }
}
