package io.shelby4j.localnet.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.contract.ContractModules;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.chain.move.View;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.localnet.api.AptosJson;
import io.shelby4j.localnet.ledger.Ledger;
import io.shelby4j.localnet.vm.Functions;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The localnet makes its ABIs from the Java bindings, so comparing them with the Move source checks all three. */
class DriftTest {
    private final Functions functions = Ledger.functionsAt(Localnet.CONTRACT);

    @Test
    void theLocalnetRunsEveryBoundFunction() {
        assertThat(members()
                        .filter(member -> Call.class.isAssignableFrom(member) || View.class.isAssignableFrom(member)))
                .isNotEmpty()
                .allMatch(functions::has);
    }

    @Test
    void functionsHaveTheSameNamesAndTypes() {
        List<String> served = inAbis("exposed_functions", (module, function) -> {
            String signature =
                    module + "::" + function.get("name").asString() + "(" + types(function.get("params")) + ")";
            return function.get("is_entry").asBoolean()
                    ? "entry " + signature
                    : "view " + signature + ": " + types(function.get("return"));
        });

        assertThat(served).containsExactlyInAnyOrderElementsOf(MoveSource.functions());
    }

    @Test
    void structsHaveTheSameFieldsAndNoEventIsUnbound() {
        List<String> served = inAbis(
                "structs",
                (module, struct) -> (struct.get("is_event").asBoolean() ? "event " : "")
                        + module + "::" + struct.get("name").asString()
                        + struct.get("fields")
                                .valueStream()
                                .map(field -> field.get("name").asString() + ": " + unqualified(field.get("type")))
                                .collect(Collectors.joining(", ", " {", "}")));

        assertThat(MoveSource.structs()).containsAll(served);
        assertThat(MoveSource.structs())
                .filteredOn(struct -> struct.startsWith("event "))
                .isNotEmpty()
                .isSubsetOf(served);
    }

    @Test
    void enumsHaveTheSameVariants() {
        assertThat(members()
                        .filter(Class::isEnum)
                        .map(type -> ModuleId.around(type).name() + "::" + type.getSimpleName() + " "
                                + Arrays.toString(type.getEnumConstants())))
                .containsExactlyInAnyOrderElementsOf(MoveSource.enums());
    }

    @Test
    void errorsHaveTheSameNamesAndCodes() {
        assertThat(Arrays.stream(ContractError.values())
                        .map(error -> error.module() + "::" + error.constant() + " = " + error.code()))
                .containsExactlyInAnyOrderElementsOf(MoveSource.errors());
    }

    private static Stream<Class<?>> members() {
        return ContractModules.ALL.stream().flatMap(module -> module.members().stream());
    }

    private List<String> inAbis(String section, BiFunction<String, JsonNode, String> describe) {
        return ContractModules.ALL.stream()
                .flatMap(module -> AptosJson.module(module, Localnet.CONTRACT, functions)
                        .get("abi")
                        .get(section)
                        .valueStream()
                        .map(item -> describe.apply(module.name(), item)))
                .toList();
    }

    private static String types(JsonNode list) {
        return list.valueStream().map(DriftTest::unqualified).collect(Collectors.joining(", "));
    }

    private static String unqualified(JsonNode type) {
        return type.asString().replaceAll("0x\\w+::\\w+::", "");
    }
}
