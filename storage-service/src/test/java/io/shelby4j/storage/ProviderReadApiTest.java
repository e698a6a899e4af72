package io.shelby4j.storage;

import static io.shelby4j.storage.TestStorageService.assertRefused;
import static io.shelby4j.storage.volume.TestSlot.LAYOUT;
import static io.shelby4j.storage.volume.TestSlot.SLOT;
import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.coding.ByteRange;
import io.shelby4j.payments.Payer;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.payments.RefusalReason;
import io.shelby4j.payments.SpendingLimit;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.provider.ProviderClient.Transport;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.storage.volume.TestSlot;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A provider serves reads only to those who pay it, and charges only for right answers. */
@ParameterizedClass
@EnumSource(Transport.class)
class ProviderReadApiTest {
    private static final ChunkRead SAMPLE = new ChunkRead(1, List.of(new ByteRange(0, 1024)), true);

    private static TestStorageService service;

    @Parameter
    Transport transport;

    private final TestSlot data = service.store(1);
    private final SlotRef source = service.slotRef(data.blob());
    private final AccountKey reader = service.chain.fundedKey();
    private final Payer payer = openChannel(source.provider());
    private final Amount price = payer.channel().terms().chunkPrice();

    @BeforeAll
    static void start(@TempDir Path folder) {
        service = new TestStorageService(folder);
    }

    @AfterAll
    static void stop() {
        service.close();
    }

    @Test
    void smallAndLargeReadsAreProvedAndCostOneChunkEach() {
        for (ChunkRead read : List.of(SAMPLE, ChunkRead.whole(LAYOUT, 0))) {
            try (Payer.Purchase purchase = payer.begin(price)) {
                byte[] answer = await(purchase.send(payment -> read(read, payment)));
                assertThat(read.proves(answer, LAYOUT, SLOT, data.blob().root()))
                        .isTrue();
                purchase.accept();
            }
        }

        assertThat(charged()).isEqualTo(price.plus(price));
    }

    @Test
    void manyReadsAtOnceEachGetTheirOwnAnswer() {
        List<Boolean> proved = await(Flux.range(0, 300)
                .flatMap(
                        n -> {
                            ChunkRead read = new ChunkRead(
                                    0, List.of(new ByteRange(n * 1024, (n + 1 + n % 3 * 100) * 1024)), true);
                            return Mono.using(
                                            () -> payer.begin(price),
                                            purchase -> purchase.send(payment -> read(read, payment))
                                                    .doOnNext(_ -> purchase.accept()))
                                    .map(answer -> read.proves(
                                            answer, LAYOUT, SLOT, data.blob().root()));
                        },
                        200)
                .collectList());

        assertThat(proved).hasSize(300).containsOnly(true);
        assertThat(charged()).isEqualTo(price.times(300));
    }

    @Test
    void aProviderServesNobodyWhoDoesNotPayIt() {
        String zeros = "; pass=0x" + "0".repeat(128);
        try (Payer.Purchase purchase = openChannel(reader.address()).begin(price)) {
            assertUnpaid(purchase.send(payment -> read(SAMPLE, payment)), RefusalReason.WRONG_PAYEE);
        }
        assertUnpaid(read(SAMPLE, "free"), RefusalReason.MALFORMED_PAYMENT);
        assertUnpaid(read(SAMPLE, "channel=999999" + zeros), RefusalReason.UNKNOWN_CHANNEL);
        assertUnpaid(read(SAMPLE, "channel=" + payer.channel().id() + zeros), RefusalReason.FORGED_PASS);
    }

    @Test
    void aReadThatFailsCostsNothing() throws IOException {
        ChunkRead beyondTheEnd = new ChunkRead(1, List.of(new ByteRange(0, BlobLayout.FULL_CHUNK_BYTES)), false);
        try (Payer.Purchase purchase = payer.begin(price)) {
            assertRefused(purchase.send(payment -> read(beyondTheEnd, payment)), Reason.BAD_REQUEST);
            Files.delete(service.file(data.blob()));
            assertRefused(purchase.send(payment -> read(SAMPLE, payment)), Reason.MISSING);
        }

        assertThat(charged()).isEqualTo(Amount.ZERO);
    }

    @Test
    void aDisputeCancelsTheChargeOnlyForADamagedChunkAndOnlyOnce() throws IOException {
        try (Payer.Purchase purchase = payer.begin(price)) {
            Mono<byte[]> read = purchase.send(payment -> read(SAMPLE, payment));
            Mono<Void> dispute = service.client.dispute(service.url(), source, SAMPLE, purchase.reference());
            await(read);
            assertRefused(dispute, Reason.MISMATCH);

            Disks.flipBit(service.file(data.blob()), -LAYOUT.chunkBytes(1));
            await(read);
            dispute.block();
            assertRefused(dispute, Reason.MISMATCH);
        }

        assertThat(charged()).isEqualTo(price);
        assertThat(await(service.client.status(service.url(), source.provider()))
                        .lostBlobs())
                .contains(data.id());
    }

    private Payer openChannel(Address payee) {
        ShelbyContract contract = service.chain.contract();
        Channel channel = await(contract.as(reader).openChannel(payee, reader.publicKey(), Amount.ofDollars(1)))
                .value();
        return new Payer(contract.deployment(), channel, reader, SpendingLimit.none());
    }

    private Mono<byte[]> read(ChunkRead read, String payment) {
        return service.client(transport).read(service.url(), source, LAYOUT, read, payment);
    }

    /** Asks the provider for a statement of the channel. */
    private Amount charged() {
        try (Payer.Purchase nothing = payer.begin(Amount.ZERO)) {
            Mono<Void> statement =
                    service.client.pay(service.url(), source.provider(), nothing.reference() + "; statement");
            return assertThatExceptionOfType(PaymentRefused.class)
                    .isThrownBy(statement::block)
                    .actual()
                    .demand()
                    .charged();
        }
    }

    private static void assertUnpaid(Mono<?> request, RefusalReason reason) {
        assertThatExceptionOfType(PaymentRefused.class)
                .isThrownBy(request::block)
                .withMessageContaining(reason.name());
    }
}
