package io.shelby4j.e2e;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.shelby4j.gateway.blobstore.content.ContentReader;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.objectstore.namespace.Buckets;
import io.shelby4j.gateway.objectstore.namespace.KeyEdit;
import io.shelby4j.gateway.objectstore.namespace.KeyView;
import io.shelby4j.gateway.objectstore.namespace.Listings;
import io.shelby4j.gateway.objectstore.namespace.Namespace;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which modules may use which, and which classes may open a connection. */
class ArchitectureTest {
    /** Each library may use only those before it. */
    private static final List<String> LIBRARIES =
            List.of("coding", "protocol", "chain", "catalog", "payments", "provider", "sdk", "host", "postgres");

    /** Each service may use the libraries, and never another service. */
    private static final List<String> SERVICES =
            List.of("indexer", "storage", "audit", "channels", "gateway", "localnet");

    /** The gateway's layers. Each may use only those before it. */
    private static final List<String> GATEWAY_LAYERS =
            List.of("gateway.blobstore", "gateway.objectstore", "gateway.http");

    /** The gateway's APIs. Each may use the layers, and never another API. */
    private static final List<String> GATEWAY_APIS = List.of("gateway.s3", "gateway.nativeapi", "gateway.admin");

    /** The classes through which sequential code calls Reactor code, apart from the views named {@code Blocking...}. */
    private static final Set<String> REACTOR_EDGES = Set.of(
            // The libraries and the command line
            "IncomingChannels",
            "OutgoingChannel",
            "PaidRequests",
            "ReactiveShelby",
            "Probes",
            "TestChain",
            // The audit service
            "OwnProvider",
            "OwnSlot",
            "PeerAuditClient",
            "RemoteProviders",
            // The gateway
            "BlobLookup",
            "BlobRegistry",
            "GraphqlApi",
            "ProviderLink",
            "ProviderSurvey",
            "ReadBilling",
            "ReadEarnings",
            "RemoteFigures",
            "ReplicaVoucherKey",
            "Request",
            "ResponseBody",
            "VoucherFlusher");

    private static final JavaClasses CLASSES = new ClassFileImporter()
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
        for (String client : List.of("chain", "payments", "provider", "sdk")) {
            forbid(client, "org.springframework..");
        }
    }

    @Test
    void theSdkAndTheServicesShareOnlyLibraries() {
        forbid("sdk", modules(Stream.of("provider", "catalog")));
        SERVICES.forEach(service -> forbid(service, modules(Stream.of("sdk"))));
    }

    @Test
    void theGatewaysModulesKeepTheirOrder() {
        for (int i = 0; i < GATEWAY_LAYERS.size(); i++) {
            forbid(
                    GATEWAY_LAYERS.get(i),
                    modules(Stream.concat(GATEWAY_LAYERS.stream().skip(i + 1L), GATEWAY_APIS.stream())));
        }
        for (String api : GATEWAY_APIS) {
            forbid(api, modules(GATEWAY_APIS.stream().filter(other -> !other.equals(api))));
        }
        slices().matching("io.shelby4j.gateway.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theObjectStoreKnowsNothingOfHttp() {
        forbid(
                "gateway.objectstore",
                "org.springframework.http..",
                "org.springframework.web..",
                "reactor.netty..",
                "io.netty.handler.codec..");
    }

    /** The entry points check access, so an API that went round them could enforce different rules. */
    @Test
    void theApisReachObjectsOnlyThroughTheObjectStoresEntryPoints() {
        noClasses()
                .that()
                .resideInAnyPackage(modules(Stream.concat(Stream.of("gateway.http"), GATEWAY_APIS.stream())))
                .should()
                .dependOnClassesThat()
                .haveNameMatching(Stream.of(
                                Namespace.class,
                                KeyView.class,
                                KeyEdit.class,
                                Buckets.class,
                                Listings.class,
                                ContentWriter.class,
                                ContentReader.class)
                        .map(type -> Pattern.quote(type.getName()))
                        .collect(Collectors.joining("|")))
                .check(CLASSES);
    }

    /** Code is either sequential or built on Reactor. Waiting for a publisher anywhere else could stall an event loop. */
    @Test
    void onlyTheClassesAtTheEdgeOfSequentialCodeWaitForAPublisher() {
        assertThat(callers("reactor\\.core\\.publisher\\.(Mono|Flux)\\.(block\\w*|toStream|toIterable)\\(.*"))
                .isNotEmpty()
                .allMatch(name -> name.startsWith("Blocking") || REACTOR_EDGES.contains(name));
    }

    /** The first two clients call addresses that strangers publish on the chain. The others call only what their user names. */
    @Test
    void everyClientIsKnownAndThoseThatCallProvidersAreFenced() {
        assertThat(
                        callers(
                                ".*\\.(HttpClient\\.(create|new\\w+)|WebClient\\.(create|builder)|URL\\.open\\w+|Grpc\\.newChannel\\w+)\\(.*"))
                .containsOnly("ProviderClient", "PeerAuditClient", "JsonHttp", "GrpcStream", "Gateway", "AdminClient");
        assertThat(callers(".*\\.BackboneSettings\\.configure\\(.*HttpClient\\)"))
                .contains("PeerAuditClient")
                .containsAll(callers(".*\\.ProviderClient\\.<init>.*").stream()
                        .filter(name -> !name.equals("ProviderClient"))
                        .toList());
        assertThat(callers(".*\\.(ProviderClient\\.<init>\\(\\)|followRedirects?\\(.*)"))
                .isEmpty();
    }

    private static Set<String> callers(String target) {
        Predicate<String> matches = Pattern.compile(target).asMatchPredicate();
        return CLASSES.stream()
                .flatMap(type -> type.getAccessesFromSelf().stream())
                .filter(access -> matches.test(access.getTarget().getFullName()))
                .map(JavaAccess::getOriginOwner)
                .map(owner -> owner.getSimpleName())
                .collect(Collectors.toSet());
    }

    private void forbid(String module, String... packages) {
        noClasses()
                .that()
                .resideInAPackage("io.shelby4j." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages)
                .check(CLASSES);
    }

    private static String[] modules(Stream<String> names) {
        return names.map(name -> "io.shelby4j." + name + "..").toArray(String[]::new);
    }
}
