package io.shelby4j.benchmarks.payments;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.cli.dev.DevNetwork;
import io.shelby4j.cli.dev.DevOptions;
import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.gateway.blobstore.transfer.BlobUpload;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.payments.IncomingChannels;
import io.shelby4j.payments.Payer;
import io.shelby4j.payments.SpendingLimit;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;

/**
 * Measures what payment adds to a read. Payment cannot be switched off, so it is timed alone and compared with whole
 * reads in the same process. It uses a real payer, a provider's incoming channels, and the payment channel service on
 * PostgreSQL. The argument is a folder for the network.
 */
public final class PaymentReport {
    private static final Duration ROUND = Duration.ofSeconds(4);
    private static final int ROUNDS = 5;

    private PaymentReport() {}

    public static void main(String[] args) throws IOException {
        DevOptions options = new DevOptions(
                Path.of(args[0]),
                Ports.free(3),
                Slot.COUNT,
                null,
                false,
                null,
                null,
                Map.of("shelby.channels.daily-limit", 10_000),
                Clock.systemUTC());
        try (DevNetwork network = DevNetwork.start(options)) {
            ServiceHost gateway = host(network, "gateway-service");
            BlobRecord blob = write(gateway);
            List<IntConsumer> work = List.of(
                    payment(network), read(gateway, blob, BlobLayout.FULL_CHUNK_BYTES), read(gateway, blob, 4096));
            double[] best = new double[work.size()];
            Arrays.fill(best, Double.MAX_VALUE);
            for (int round = 0; round < ROUNDS; round++) {
                Arrays.setAll(best, i -> Math.min(best[i], microsEach(work.get(i))));
            }
            System.out.printf("payment for one chunk: %.1f us%n", best[0]);
            System.out.printf(
                    "paid read of 1 MiB: %.0f us, of which payment is %.1f%%%n", best[1], 100 * best[0] / best[1]);
            System.out.printf(
                    "paid read of 4 KiB: %.0f us, of which payment is %.1f%%%n", best[2], 100 * best[0] / best[2]);
        }
    }

    private static BlobRecord write(ServiceHost gateway) {
        byte[] bytes = new byte[BlobLayout.CHUNKSET_BYTES];
        new SplittableRandom(1).nextBytes(bytes);
        try (BlobUpload blob = gateway.bean(BlobWriter.class)
                .begin("benchmark", bytes.length, Instant.now().plus(Duration.ofDays(1)))) {
            blob.write(bytes, bytes.length);
            return requireNonNull(gateway.bean(ShelbyContract.class)
                    .blob(blob.commit().value())
                    .block());
        }
    }

    /** Reads only from a provider to the gateway, so payment is a larger share of this than of a user's read. */
    private static IntConsumer read(ServiceHost gateway, BlobRecord blob, int length) {
        Providers providers = gateway.bean(Providers.class);
        ChunkRead read = new ChunkRead(0, List.of(new ByteRange(0, length)), true);
        Hash root = requireNonNull(blob.root());
        return n -> {
            Slot slot = new Slot(n % BlobLayout.DATA_CHUNKS);
            providers
                    .of(blob.group())
                    .get(slot.index())
                    .read(
                            blob,
                            slot,
                            read,
                            answer -> Optional.of(answer).filter(_ -> read.proves(answer, blob.layout(), slot, root)));
        };
    }

    /**
     * Pays without reading. The time includes waiting for vouchers to be stored, which in a real read overlaps with
     * other work.
     */
    private static IntConsumer payment(DevNetwork network) {
        ServiceHost storage = host(network, "storage-service-0");
        ShelbyContract contract = storage.bean(ShelbyContract.class);
        AccountKey key = KeyFile.read(network.folder().keyFile("account"));
        Address payee = KeyFile.read(network.folder().providerKeyFile(0)).address();
        Channel channel = requireNonNull(contract.as(key)
                        .openChannel(payee, key.publicKey(), Amount.ofDollars(10_000))
                        .block())
                .value();
        Payer payer = new Payer(contract.deployment(), channel, key, SpendingLimit.none());
        IncomingChannels incomingChannels = storage.bean(IncomingChannels.class);
        Amount price = channel.terms().chunkPrice();
        return _ -> {
            try (Payer.Purchase purchase = payer.begin(price)) {
                purchase.send(header -> incomingChannels.charge(payee, header, _ -> price))
                        .block();
                purchase.accept();
            }
        };
    }

    private static double microsEach(IntConsumer work) {
        long start = System.nanoTime();
        int count = 0;
        while (System.nanoTime() - start < ROUND.toNanos()) {
            work.accept(count++);
        }
        return (System.nanoTime() - start) / 1000.0 / count;
    }

    private static ServiceHost host(DevNetwork network, String name) {
        return ((EmbeddedNode) requireNonNull(network.nodes().get(name))).host();
    }
}
