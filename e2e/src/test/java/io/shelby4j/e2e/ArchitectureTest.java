package io.shelby4j.e2e;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who may import whom. */
class ArchitectureTest {
    /** Each may use only those before it. */
    private static final List<String> LIBRARIES =
            List.of("coding", "protocol", "chain", "catalog", "sdk", "host", "postgres");

    /** Each may use the libraries, and never another. */
    private static final List<String> SERVICES =
            List.of("indexer", "storage", "audit", "channels", "gateway", "localnet");

    private final JavaClasses classes = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.shelby4j");

    @Test
    void modulesUseOnlyWhatLiesBeneathThem() {
        for (int i = 0; i < LIBRARIES.size(); i++) {
            forbid(
                    LIBRARIES.get(i),
                    modules(Stream.of(LIBRARIES.subList(i + 1, LIBRARIES.size()), SERVICES, List.of("cli"))
                            .flatMap(List::stream)));
        }
        for (String service : SERVICES) {
            forbid(
                    service,
                    modules(Stream.concat(
                            SERVICES.stream().filter(other -> !other.equals(service)), Stream.of("cli"))));
        }
        for (String pure : List.of("coding", "protocol")) {
            forbid(pure, "org.springframework..", "reactor..", "java.nio.file..", "java.nio.channels..");
        }
        for (String client : List.of("chain", "sdk")) {
            forbid(client, "org.springframework..");
        }
        slices().matching("io.shelby4j.gateway.(**)").should().beFreeOfCycles().check(classes);
    }

    private void forbid(String module, String... packages) {
        noClasses()
                .that()
                .resideInAPackage("io.shelby4j." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages)
                .check(classes);
    }

    private static String[] modules(Stream<String> names) {
        return names.map(name -> "io.shelby4j." + name + "..").toArray(String[]::new);
    }
}
