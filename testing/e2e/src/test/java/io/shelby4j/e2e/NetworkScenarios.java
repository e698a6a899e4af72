package io.shelby4j.e2e;

import io.shelby4j.catalog.Holdings;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.SignedReceipt;
import io.shelby4j.chain.contract.Duties;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.Challenge;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import reactor.core.publisher.Flux;

/** Puts a network into states that its own services would never reach, or would reach only slowly. */
record NetworkScenarios(TestNetwork network) {
    /** Commits blobs in a group with receipts from every holder, although no holder has their chunks. */
    List<BlobId> commitWithoutChunks(GroupId group, int count) {
        ShelbyAccount owner = network.contract().as(KeyFile.read(Path.of(network.env("SHELBY_KEY_FILE"))));
        List<AccountKey> holders = network.contract().group(group).block().slots().stream()
                .map(holder -> key(network.numberOf(holder)))
                .toList();
        Instant expiry = network.clock().instant().plus(Duration.ofDays(1));
        return Flux.range(0, 100 * count)
                .flatMap(number -> owner.registerBlob("unrecoverable-" + number, TestChain.SMALL, null, expiry), 32)
                .filter(registered -> registered.value().group().equals(group))
                .map(registered -> registered.value().id())
                .take(count)
                .flatMap(
                        id -> owner.commitBlob(
                                        id,
                                        TestChain.ROOT,
                                        Slot.all().stream()
                                                .map(slot -> new SignedReceipt(
                                                        slot,
                                                        holders.get(slot.index())
                                                                .sign(new Receipt(
                                                                                network.contract()
                                                                                        .deployment(),
                                                                                id,
                                                                                slot,
                                                                                TestChain.ROOT)
                                                                        .message())))
                                                .toList())
                                .thenReturn(id),
                        32)
                .collectSortedList(Comparator.comparingLong(BlobId::value))
                .block();
    }

    /** Runs a service whose machine's clock is wrong by this much, in place of the network's own. */
    void withClock(String name, Duration error, Consumer<ServiceHost> use) {
        EmbeddedNode right = network.node(name);
        Service service = name.equals(TestNetwork.AUDITOR) ? Service.AUDIT_SERVICE : Service.STORAGE_SERVICE;
        EmbeddedNode wrong = new EmbeddedNode(service, right.settings(), Clock.offset(network.clock(), error));
        right.stop();
        wrong.start();
        try {
            use.accept(wrong.host());
        } finally {
            wrong.stop();
            right.start();
        }
    }

    void passEpochs(int count) {
        ShelbyAccount anyone = network.contract().as(key(2));
        Epochs.Epoch epoch = network.contract().view(new Epochs.GetEpoch()).block();
        for (long last = epoch.number() + count; epoch.number() < last || !epoch.isRound(); ) {
            network.clock().advance(Duration.ofMinutes(12));
            epoch = anyone.advanceEpoch().block().value();
        }
    }

    /** Has a provider sign a false proof, and another submit it as evidence, so that the first is ejected. */
    void eject(AccountKey forger, BlobRecord blob) {
        ShelbyAccount reporter = network.contract().as(key(2));

        network.awaitCatalog();
        long epoch = network.catalog().audits().epoch().block().number();
        Slot slot = new Holdings(network.catalog()).of(forger.address()).block().get(blob.group());
        byte[] proof = new byte[1024];
        byte[] signature = forger.sign(
                new Challenge(blob.id(), slot, 0, 0).message(network.contract().deployment(), epoch, proof));
        reporter.send(new Duties.SubmitEvidence(
                        forger.address(),
                        epoch,
                        blob.id().value(),
                        slot.index(),
                        0,
                        0,
                        Bytes.of(proof),
                        Bytes.of(signature)))
                .block();
        network.awaitCatalog();
    }

    private AccountKey key(int provider) {
        return KeyFile.read(network.folder().providerKeyFile(provider));
    }
}
