package io.shelby4j.cli.dev;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Slot;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The keys, ports and settings of a local network's services. */
final class Topology {
    /**
     * Each storage service is a failure domain, so losing one loses at most four of a blob's slots, and writes
     * continue.
     */
    static final int STORAGE_SERVICES = 5;

    /** The number of payment channel services: one for the gateway's operator, and one for the providers'. */
    static final int OPERATORS = 2;

    private static final int GATEWAY_OPERATOR = 0;
    private static final int STORAGE_OPERATOR = 1;
    private static final int DEFAULT_PROVIDERS = 20;
    private static final String REGION = "us-east-1";

    private final DataFolder folder;
    private final int port;
    private final int providers;
    private final int nodePort = Ports.free(1);
    private final int streamPort = Ports.free(1);
    private final int firstChannelPort = Ports.free(OPERATORS);
    private final List<String> channelTokens = Stream.generate(
                    () -> Credentials.generate().secretAccessKey())
            .limit(OPERATORS)
            .toList();
    private final Credentials s3Key;
    private final String adminToken;

    Topology(DataFolder folder, DevOptions options) throws IOException {
        this.folder = folder;
        this.port = options.port();
        int existing = folder.providers();
        this.providers = requireNonNullElse(options.providers(), existing < Slot.COUNT ? DEFAULT_PROVIDERS : existing);
        if (providers < existing) {
            throw new IllegalArgumentException(
                    "this network has " + existing + " providers, and they hold its data; --providers cannot be less");
        }
        if (Files.exists(folder.ledger())
                && !(Files.exists(folder.keyFile("master")) && Files.exists(folder.keyFile("gateway")))) {
            throw new IllegalStateException("this network's master.key or gateway.key is missing from "
                    + folder.keyFile("master").getParent() + "; put it back");
        }
        folder.secret("master", MasterKeys::newLine);
        KeyFile.readOrCreate(folder.keyFile("gateway"));
        this.s3Key = new Credentials(
                folder.secret("s3-access", () -> Credentials.generate().accessKeyId()),
                folder.secret("s3-secret", () -> Credentials.generate().secretAccessKey()));
        this.adminToken =
                folder.secret("admin-token", () -> Credentials.generate().secretAccessKey());
    }

    ChainSettings chain() {
        return Localnet.onPort(nodePort);
    }

    URI faucet() {
        return url(nodePort);
    }

    /** Every account that sends transactions, and so needs money. */
    List<Address> accounts() {
        return Stream.concat(
                        Stream.of("admin", "gateway", "account").map(folder::keyFile),
                        IntStream.range(0, providers).mapToObj(folder::providerKeyFile))
                .map(Topology::address)
                .toList();
    }

    Map<String, Object> localnet() {
        return Map.of(
                "server.port",
                nodePort,
                "shelby.localnet.grpc-port",
                streamPort,
                "shelby.localnet.data",
                folder.ledger(),
                "shelby.localnet.admin",
                address(folder.keyFile("admin")).toString());
    }

    Map<String, Object> indexer(DatabaseSettings database) {
        Map<String, Object> settings = common(database, Ports.free(1));
        settings.put("shelby.indexer.stream-url", url(streamPort));
        return settings;
    }

    Map<String, Object> channels(int operator, DatabaseSettings database) {
        Map<String, Object> settings = common(database, firstChannelPort + operator);
        List<Path> keys = operator == GATEWAY_OPERATOR
                ? List.of(folder.keyFile("gateway"))
                : IntStream.range(0, providers)
                        .mapToObj(folder::providerKeyFile)
                        .toList();
        IntStream.range(0, keys.size()).forEach(i -> settings.put("shelby.channels.key-files[" + i + "]", keys.get(i)));
        settings.put("shelby.channels.token", channelTokens.get(operator));
        return settings;
    }

    Map<String, Object> storage(int service, DatabaseSettings database) {
        Map<String, Object> settings = common(database, Ports.free(1));
        settings.putAll(payments(STORAGE_OPERATOR));
        // Scrub often, so that damage is soon seen to be repaired, and slowly, since all the volumes share one disk.
        settings.put("shelby.storage.scrub-period", "45s");
        settings.put("shelby.storage.scrub-rate", "1MB");
        for (int provider = service; provider < providers; provider += STORAGE_SERVICES) {
            String prefix = "shelby.storage.providers[" + provider / STORAGE_SERVICES + "].";
            settings.put(prefix + "key-file", folder.providerKeyFile(provider));
            settings.put(prefix + "volume", folder.volume(provider));
            settings.put(prefix + "failure-domain", "zone-" + service);
        }
        return settings;
    }

    Map<String, Object> auditor(DatabaseSettings database) {
        Map<String, Object> settings = common(database, Ports.free(1));
        settings.putAll(payments(STORAGE_OPERATOR));
        IntStream.range(0, providers)
                .forEach(i -> settings.put("shelby.audit.key-files[" + i + "]", folder.providerKeyFile(i)));
        return settings;
    }

    Map<String, Object> gateway(DatabaseSettings database) {
        Map<String, Object> settings = common(database, port + 1);
        settings.putAll(payments(GATEWAY_OPERATOR));
        settings.put("shelby.gateway.s3-port", port);
        settings.put("shelby.gateway.native-port", port + 2);
        settings.put("shelby.gateway.region", REGION);
        settings.put("shelby.gateway.key-file", folder.keyFile("gateway"));
        settings.put("shelby.gateway.master-key-file", folder.keyFile("master"));
        settings.put("shelby.gateway.admin-token", adminToken);
        settings.put("shelby.gateway.root-access-key", s3Key.accessKeyId());
        settings.put("shelby.gateway.root-secret-key", s3Key.secretAccessKey());
        // Pay for a long term, since nothing renews blobs while the network is stopped and its money is free.
        settings.put("shelby.gateway.term", "3600d");
        return settings;
    }

    Map<String, String> environment() {
        Map<String, String> variables = new LinkedHashMap<>();
        variables.put("AWS_ACCESS_KEY_ID", s3Key.accessKeyId());
        variables.put("AWS_SECRET_ACCESS_KEY", s3Key.secretAccessKey());
        variables.put("AWS_REGION", REGION);
        variables.put("AWS_DEFAULT_REGION", REGION);
        variables.put("AWS_ENDPOINT_URL", url(port).toString());
        variables.put("SHELBY_ADMIN_URL", url(port + 1).toString());
        variables.put("SHELBY_ADMIN_TOKEN", adminToken);
        variables.put("SHELBY_RPC_URL", url(port + 2).toString());
        variables.put("SHELBY_CONTRACT", chain().contract().toString());
        variables.put("SHELBY_ACCOUNT", address(folder.keyFile("account")).toString());
        variables.put("SHELBY_KEY_FILE", folder.keyFile("account").toString());
        variables.put("APTOS_NODE_URL", chain().nodeUrl().toString());
        variables.put("APTOS_FAUCET_URL", faucet().toString());
        return variables;
    }

    private Map<String, Object> common(DatabaseSettings database, int serverPort) {
        Map<String, Object> settings = new HashMap<>(database.asProperties());
        settings.put("server.port", serverPort);
        settings.put("shelby.backbone.allowed-networks", "127.0.0.1/32");
        settings.put("shelby.chain.node-url", chain().nodeUrl());
        settings.put("shelby.chain.chain-id", chain().chainId());
        settings.put("shelby.chain.contract", chain().contract().toString());
        return settings;
    }

    private Map<String, Object> payments(int operator) {
        return Map.of(
                "shelby.payments.url",
                url(firstChannelPort + operator),
                "shelby.payments.token",
                channelTokens.get(operator));
    }

    private static Address address(Path keyFile) {
        return KeyFile.readOrCreate(keyFile).address();
    }

    private static URI url(int port) {
        return URI.create("http://127.0.0.1:" + port);
    }
}
