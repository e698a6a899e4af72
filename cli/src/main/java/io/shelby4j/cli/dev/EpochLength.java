package io.shelby4j.cli.dev;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.contract.Config.Parameters;
import io.shelby4j.chain.contract.Config.SetParameters;
import io.shelby4j.chain.contract.Config.Settings;
import io.shelby4j.chain.contract.Epochs.SetAuditTerms;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Incentives;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets the epoch length of a local network's contract to what {@code --epoch} asks for. */
final class EpochLength {
    private static final Logger log = LoggerFactory.getLogger(EpochLength.class);

    private EpochLength() {}

    static void set(BlockingContract contract, AccountKey admin, Duration length) {
        AuditPolicy current = contract.auditPolicy();
        Settings settings = contract.config();
        if (current.epochLength().equals(length)) {
            return;
        }
        if (!settings.admin().equals(admin.address())) {
            log.warn(
                    "The network has another admin, so its epoch stays at {} s",
                    current.epochLength().toSeconds());
            return;
        }
        AuditPolicy wanted = current.withEpochLength(length);
        Parameters now = settings.parameters();
        Amount chunkPrice = contract.readTerms().chunkPrice();
        // The penalties must outweigh an epoch's fees of the largest provider, so a long epoch needs smaller slots.
        long slotBytes = now.maxSlotBytes();
        while (slotBytes >= 1 << 30
                && !Incentives.flaws(wanted, now.storagePrice(), now.providerStake(), slotBytes, chunkPrice)
                        .isEmpty()) {
            slotBytes /= 2;
        }
        BlockingAccount account = contract.as(admin);
        if (slotBytes < now.maxSlotBytes()) {
            account.send(new SetParameters(
                    now.storagePrice().nanos(),
                    now.providerStake().nanos(),
                    now.minCapacity(),
                    slotBytes,
                    now.commitWindow()));
        }
        account.send(SetAuditTerms.to(wanted));
    }
}
