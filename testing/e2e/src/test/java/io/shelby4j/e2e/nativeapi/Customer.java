package io.shelby4j.e2e.nativeapi;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Faucet;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.protocol.Amount;
import io.shelby4j.sdk.Blob;
import io.shelby4j.sdk.PutOptions;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.sdk.ShelbyBuilder;
import io.shelby4j.testkit.TestJvm;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A new account with $100, and the ways in which it can reach a network's native API. */
final class Customer implements AutoCloseable {
    final Map<String, String> variables;
    final AccountKey key;
    final Shelby shelby;
    private final TestNetwork network;
    private final HttpClient http = HttpClient.newHttpClient();

    @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
    record ProcessResult(int status, byte[] output, String errors) {}

    Customer(TestNetwork network, Path folder) {
        this.network = network;
        Path keyFile = folder.resolve(UUID.randomUUID() + ".key");
        key = KeyFile.readOrCreate(keyFile);
        variables = new HashMap<>(network.environment());
        variables.put("SHELBY_KEY_FILE", keyFile.toString());
        variables.put("SHELBY_ACCOUNT", key.address().toString());
        Faucet.fund(
                        URI.create(network.env("APTOS_FAUCET_URL")),
                        network.contract(),
                        key.address(),
                        Amount.ofDollars(100))
                .block();
        shelby = Shelby.fromEnvironment(variables).connect();
    }

    ShelbyBuilder through(String gateways) {
        Map<String, String> changed = new HashMap<>(variables);
        changed.put("SHELBY_RPC_URL", gateways);
        return Shelby.fromEnvironment(changed);
    }

    Blob put(String name, byte[] bytes) throws IOException {
        return shelby.put(new ByteArrayInputStream(bytes), name, PutOptions.DEFAULT.compact());
    }

    String newApiKey(String json) {
        return network.admin("POST", "/api-keys/" + keyName(), json).get("key").asString();
    }

    String keyName() {
        return key.address().toString().substring(0, 20);
    }

    String pathOf(String name) {
        return "/v1/blobs/" + key.address() + "/" + name;
    }

    HttpResponse<byte[]> get(String path, String... headers) {
        return send("GET", path, new byte[0], headers);
    }

    HttpResponse<byte[]> send(String method, String path, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(network.env("SHELBY_RPC_URL") + path))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        return http.sendAsync(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .join();
    }

    /** Runs a JVM with this account's variables and the tests' class path. */
    ProcessResult java(Path folder, byte[] input, String... arguments) throws IOException, InterruptedException {
        Path errors = folder.resolve("errors.txt");
        ProcessBuilder builder =
                TestJvm.process(List.of(arguments)).directory(folder.toFile()).redirectError(errors.toFile());
        builder.environment().putAll(variables);
        Process process = builder.start();
        try (OutputStream in = process.getOutputStream()) {
            in.write(input);
        }
        byte[] output = process.getInputStream().readAllBytes();
        return new ProcessResult(process.waitFor(), output, Files.readString(errors));
    }

    static JsonNode json(HttpResponse<byte[]> response) {
        return JsonMapper.shared().readTree(response.body());
    }

    /** Returns the status and the error code, such as {@code 404 blob_not_found}. */
    static String refusal(HttpResponse<byte[]> response) {
        return response.statusCode() + " " + json(response).path("code").asString("");
    }

    @Override
    public void close() {
        shelby.close();
        http.close();
    }
}
