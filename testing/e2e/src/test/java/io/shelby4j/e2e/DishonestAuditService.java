package io.shelby4j.e2e;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.shelby4j.audit.own.OwnProvider;
import io.shelby4j.audit.own.OwnProviders;
import io.shelby4j.audit.rounds.AnswerPage;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.audit.rounds.RunningEpoch;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.contract.Membership.SetAuditUrl;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.protocol.audit.Marks;
import io.shelby4j.provider.ProviderClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The audit service of two dishonest providers. The forger signs wrong samples, and the approver passes everyone
 * without checking.
 */
final class DishonestAuditService implements AutoCloseable {
    private final TestNetwork network;
    private final ProviderClient client = new ProviderClient();
    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final RunningEpoch.Watch epochs;
    private final OwnProviders providers;
    private final Address forger;
    private final Address approver;

    DishonestAuditService(TestNetwork network, AccountKey forger, AccountKey approver) throws IOException {
        this.network = network;
        this.forger = forger.address();
        this.approver = approver.address();
        this.epochs = new RunningEpoch.Watch(new BlockingCatalog(network.catalog()).audits());
        this.providers = new OwnProviders(
                List.of(forger, approver), network.contract(), network.catalog(), client, network.clock());
        server.createContext("/v1/audits/", this::answer);
        server.start();
        SetAuditUrl here =
                new SetAuditUrl("http://127.0.0.1:" + server.getAddress().getPort());
        providers.all().forEach(provider -> provider.account().send(here));
    }

    void approveEveryone() {
        Epoch epoch = epochs.now().orElseThrow().epoch();
        BitSet all = new BitSet();
        all.set(0, 1000);
        List<Bytes> rows = Collections.nCopies(epoch.committees().distances().size(), Bytes.of(Marks.encode(all)));
        providers.find(approver).orElseThrow().account().send(new PostScoreboard(epoch.number(), rows));
    }

    private void answer(HttpExchange exchange) throws IOException {
        OwnProvider provider = providers
                .find(Address.of(exchange.getRequestURI().getPath().split("/", -1)[3]))
                .orElseThrow();
        RunningEpoch running = epochs.now().orElseThrow();
        Seated seated = running.seatOf(provider.address()).orElseThrow();
        List<Answer> answers = new ArrayList<>();
        IntStream.range(0, running.drawnFor(seated))
                .forEach(number -> running.challenge(seated, number).ifPresent(drawn -> {
                    Challenge challenge = drawn.challenge();
                    byte[] proof = provider.prove(
                                    drawn.blob(),
                                    challenge.slot(),
                                    new ChunkRead(challenge.chunkset(), List.of(challenge.range()), true))
                            .orElseThrow();
                    proof[0] ^= (byte) (provider.address().equals(forger) ? 1 : 0);
                    byte[] signature = provider.key()
                            .sign(challenge.message(network.contract().deployment(), running.number(), proof));
                    answers.add(new Answer(number, Bytes.of(proof), Bytes.of(signature)));
                }));
        byte[] body = new AnswerPage(answers).toBytes();
        try (exchange) {
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
        }
    }

    @Override
    public void close() {
        server.stop(0);
        client.close();
    }
}
