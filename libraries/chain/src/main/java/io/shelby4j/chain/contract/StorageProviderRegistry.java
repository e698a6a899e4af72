package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.GroupId;
import java.util.List;
import java.util.Optional;

/** The providers' records. {@link Membership} changes them. */
@MoveModule
public interface StorageProviderRegistry {
    /**
     * A provider.
     *
     * @param reserved the part of its capacity that is reserved for its slots
     * @param groups the placement groups in which it holds a slot, or is to succeed a holder
     */
    record ProviderEntry(
            Address account,
            Bytes publicKey,
            String url,
            String failureDomain,
            long capacity,
            long reserved,
            Amount stake,
            boolean leaving,
            boolean ejected,
            List<GroupId> groups) {
        public boolean isActive() {
            return !leaving && !ejected;
        }
    }

    /** A provider as the official SDK reads it. */
    record ProviderInfo(
            Address address,
            String ipAddress,
            long port,
            Bytes blsPublicKey,
            String failureDomain,
            ProviderState state) {}

    record ProviderState(String variant, ActiveState Active) {}

    record ActiveState(Quota quota, boolean faulty, boolean leaving, Amount stakeAtStartOfStakingEpoch) {}

    record Quota(long value) {}

    record GetAllStorageProviders() implements View<List<ProviderInfo>> {}

    record GetProvider(Address account) implements View<Optional<ProviderEntry>> {}

    record GetProviderAddresses(long start, long limit) implements View<List<Address>> {}

    /** A provider has registered, changed its offer or stake, begun to leave or been ejected. */
    record ProviderChangedEvent(
            Address account,
            Bytes publicKey,
            String url,
            String failureDomain,
            long capacity,
            Amount stake,
            boolean leaving,
            boolean ejected)
            implements Event {}

    record AuditUrlChangedEvent(Address account, String url) implements Event {}

    record ProviderRemovedEvent(Address account, Amount stake) implements Event {}
}
