package io.shelby4j.e2e.nativeapi;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.sdk.Blob;
import io.shelby4j.sdk.PutOptions;
import io.shelby4j.sdk.Quote;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.sdk.ShelbyException;
import io.shelby4j.testkit.Disks;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;

class SdkTest extends CustomerTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 16_385, 10 * MIB, 11 * MIB + 1})
    void whatIsPutComesBackAtTheQuotedPrice(int size) throws IOException {
        byte[] bytes = noise(size);
        Quote quote = customer.shelby.quote(size, PutOptions.DEFAULT.compact());

        Blob blob = customer.put("a name", bytes);

        assertSame(blob.readAll(), bytes);
        assertThat(customer.shelby.spent()).isEqualTo(quote.storage().plus(quote.read()));
        Random random = new Random(size);
        try (SeekableByteChannel channel = blob.channel()) {
            for (int round = 0; round < 10 && size > 0; round++) {
                int start = random.nextInt(size);
                int length = random.nextInt(1, 2 * MIB);
                assertSame(blob.read(start, length), Arrays.copyOfRange(bytes, start, Math.min(size, start + length)));
                ByteBuffer one = ByteBuffer.allocate(1);
                channel.position(start).read(one);
                assertThat(one.get(0)).isEqualTo(bytes[start]);
            }
        }
        try (InputStream stream = blob.stream()) {
            assertSame(stream.readAllBytes(), bytes);
        }
    }

    @Test
    void wrongBytesAreNeitherHandedOverNorPaidFor() throws IOException {
        byte[] bytes = noise(MIB);
        customer.put("true", bytes);
        Path target = Files.createDirectory(folder.resolve("out")).resolve("file");
        try (TamperingProxy liar = new TamperingProxy(network);
                Shelby shelby = customer.through(liar.url()).connect()) {
            liar.changes = (request, answer) -> request.contains("/proofs/") ? flipped(answer, 7) : answer;

            assertThatThrownBy(() -> shelby.get("true", target)).hasMessageContaining("wrong bytes at offset 0");

            assertThat(target.getParent()).isEmptyDirectory();
            assertThat(shelby.spent()).isEqualTo(Amount.ZERO);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"data", "proof", "cut"})
    void aReadGoesOnAtTheNextGatewayFromWhereOneWentWrong(String fault) throws IOException {
        byte[] bytes = noise(MIB);
        customer.put("true", bytes);
        try (TamperingProxy liar = new TamperingProxy(network);
                Shelby shelby = customer.through(liar.url() + "," + network.env("SHELBY_RPC_URL"))
                        .connect()) {
            liar.changes = (request, answer) -> !request.contains("/proofs/") || request.contains("start=0&")
                    ? answer
                    : switch (fault) {
                        case "data" -> flipped(answer, answer.length * 3 / 4);
                        case "proof" -> flipped(answer, answer.length - 1);
                        default -> Arrays.copyOf(answer, answer.length - 1);
                    };

            assertSame(shelby.blob("true").readAll(), bytes);

            assertThat(shelby.spent()).isEqualTo(new Amount(10 * CHUNK_PRICE));
            assertThat(liar.requests)
                    .filteredOn(request -> request.contains("/proofs/") && !request.contains("start=0&"))
                    .hasSize(1);
        }
    }

    @Test
    void aGatewayThatIsDownOrTooExpensiveIsSkipped() throws IOException {
        String down;
        try (TamperingProxy gone = new TamperingProxy(network)) {
            down = gone.url();
        }
        try (TamperingProxy greedy = new TamperingProxy(network);
                Shelby shelby = customer.through(down + "," + greedy.url() + "," + network.env("SHELBY_RPC_URL"))
                        .connect()) {
            greedy.changes = (_, answer) ->
                    new String(answer, UTF_8).replace(":15000", ":15000000").getBytes(UTF_8);

            assertThat(shelby.put(new ByteArrayInputStream(noise(9)), "name", PutOptions.DEFAULT.compact())
                            .readAll())
                    .isEqualTo(noise(9));
            assertThat(greedy.requests).contains("/v1/prices").noneMatch(request -> request.contains("/proofs/"));
        }
    }

    @Test
    void anUploadAndADownloadResumeWhereTheyFailed() throws IOException {
        byte[] bytes = noise(10 * MIB + 9);
        Path source = Files.write(folder.resolve("source"), bytes);
        Path target =
                Files.writeString(Files.createDirectory(folder.resolve("out")).resolve("file"), "old");
        try (TamperingProxy flaky = new TamperingProxy(network);
                Shelby shelby = customer.through(flaky.url()).connect()) {
            flaky.refuses = request -> request.endsWith("/complete");
            assertFails(ShelbyException.Kind.UNAVAILABLE, () -> shelby.put(source, "big"));
            assertFails(ShelbyException.Kind.NOT_FOUND, () -> shelby.blob("big"));

            flaky.requests.clear();
            flaky.refuses = request -> request.contains("start=" + 3 * MIB);
            shelby.put(source, "big");
            assertThat(flaky.requests).noneMatch(request -> request.contains("/parts/"));

            assertFails(ShelbyException.Kind.UNAVAILABLE, () -> shelby.get("big", target));
            assertThat(target).hasContent("old");
            Path partial = Disks.files(List.of(target.getParent())).stream()
                    .filter(file -> !file.equals(target))
                    .findAny()
                    .orElseThrow();
            Path damaged = Files.copy(partial, folder.resolve("damaged"));
            Disks.flipBit(damaged, 5);

            flaky.refuses = _ -> false;
            Amount before = shelby.spent();
            shelby.get("big", target);
            assertSame(Files.readAllBytes(target), bytes);
            assertThat(shelby.spent().minus(before)).isEqualTo(new Amount(8 * CHUNK_PRICE));

            Files.move(damaged, partial);
            shelby.get("big", target);
            assertSame(Files.readAllBytes(target), bytes);
        }
    }

    @Test
    void aNameKeepsItsBytesUnlessTheyAreReplaced() throws IOException {
        BlobId first = customer.put("name", noise(5)).record().id();

        assertThat(customer.put("name", noise(5)).record().id()).isEqualTo(first);
        assertFails(ShelbyException.Kind.EXISTS, () -> customer.put("name", noise(6)));
        try (Shelby poor = Shelby.fromEnvironment(customer.variables)
                .spendingLimit(new Amount(1))
                .connect()) {
            assertFails(
                    ShelbyException.Kind.OVER_LIMIT,
                    () -> poor.put(new ByteArrayInputStream(noise(6)), "name", PutOptions.DEFAULT.replacing()));
            assertFails(ShelbyException.Kind.OVER_LIMIT, () -> poor.blob("name").readAll());
            assertThat(poor.wallet().channel()).isEmpty();
        }
        assertThat(customer.shelby.blob("name").readAll()).isEqualTo(noise(5));

        customer.shelby.put(
                new ByteArrayInputStream(noise(6)),
                "name",
                PutOptions.DEFAULT.compact().replacing());
        assertThat(customer.shelby.blob("name").readAll()).isEqualTo(noise(6));
    }

    @Test
    void aChannelIsToppedUpWhenItIsEmptyAndServesTheNextClient() throws IOException {
        customer.put("name", noise(MIB));
        for (int client = 0; client < 2; client++) {
            try (Shelby shelby = Shelby.fromEnvironment(customer.variables)
                    .deposit(new Amount(4 * CHUNK_PRICE))
                    .connect()) {
                assertSame(shelby.blob("name").readAll(), noise(MIB));
                assertThat(shelby.spent()).isEqualTo(new Amount(10 * CHUNK_PRICE));
            }
        }
        assertThat(customer.shelby.wallet().channel().orElseThrow().deposit().nanos())
                .isBetween(20 * CHUNK_PRICE, 28 * CHUNK_PRICE);
    }

    @Test
    void aThousandReadsFromManyThreadsSendNoTransaction() throws IOException {
        Blob blob = customer.put("name", noise(100));
        blob.readAll();
        long version = network.contract().node().head().block().version();

        List<ByteBuffer> read = Flux.range(0, 1000)
                .flatMap(_ -> customer.shelby.reactive().read(blob, 0, 100), 8)
                .collectList()
                .block();

        assertThat(read).hasSize(1000).containsOnly(ByteBuffer.wrap(noise(100)));
        assertThat(network.contract().node().head().block().version()).isEqualTo(version);
    }

    /** The first example is a whole program, and the others continue from the point where it has stored its file. */
    @Test
    void theManualsExamplesRun() throws Exception {
        List<String> examples = Pattern.compile("(?s)```java\n(.*?)```")
                .matcher(Files.readString(Path.of("../../docs/applications/sdk.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(examples).hasSizeGreaterThan(3);
        String first = examples.getFirst();
        int end = first.lastIndexOf("    }");
        Files.writeString(
                folder.resolve("Example.java"),
                "import io.shelby4j.protocol.Amount;\n" + first.substring(0, end)
                        + String.join("\n", examples.subList(1, examples.size())) + first.substring(end));
        Files.write(folder.resolve("talk.mp4"), noise(50_000));

        Customer.ProcessResult ran = customer.java(folder, new byte[0], "Example.java");

        assertThat(ran.status()).as(ran.errors()).isZero();
        assertThat(folder.resolve("copy.mp4")).hasBinaryContent(noise(50_000));
        assertThat(new String(ran.output(), UTF_8)).contains("videos/talk.mp4", "50000 bytes");
    }

    private static byte[] flipped(byte[] answer, int at) {
        answer[at] ^= 1;
        return answer;
    }

    private static void assertFails(ShelbyException.Kind kind, ThrowingCallable call) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        ShelbyException.class,
                        failure -> assertThat(failure.kind())
                                .as(failure.getMessage())
                                .isEqualTo(kind));
    }
}
