package io.shelby4j.localnet.ledger;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GenesisTest {
    @Test
    void aLedgerFromALaterReleaseIsRefused(@TempDir Path folder) {
        Genesis genesis = new Genesis(
                new Deployment(Localnet.CHAIN_ID, Localnet.CONTRACT),
                Address.of("0xa"),
                Localnet.PAYMENT_ASSET,
                Address.of("0xf"));
        try (LedgerStore store = new LedgerStore(folder)) {
            Execution run = new Execution(store, genesis.deployment(), Localnet.CONTRACT, Instant.EPOCH, Bytes.EMPTY);
            new Cell<>("format", Integer.class, 0).set(run, 1000);
            store.write(run);
        }

        assertThatThrownBy(() -> new Ledger(folder, genesis, Clock.systemUTC(), Duration.ZERO, () -> Duration.ZERO))
                .hasMessageContaining("the ledger has format 1000");
    }
}
