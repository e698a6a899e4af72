package io.shelby4j.chain.contract;

import io.shelby4j.chain.aptos.RawEvent;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MemberId;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.protocol.Address;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lists the bindings of the contract's modules, and decodes their events. */
public final class ContractModules {
    public static final List<ModuleId> ALL = Stream.of(
                    Features.class,
                    Config.class,
                    Treasury.class,
                    StorageProviderRegistry.class,
                    GatewayRegistry.class,
                    PlacementGroupRegistry.class,
                    Membership.class,
                    BlobMetadata.class,
                    ReadTerms.class,
                    PaymentChannels.class,
                    AuditTerms.class,
                    FeeStream.class,
                    Shelves.class,
                    Samples.class,
                    Seats.class,
                    Earnings.class,
                    Duties.class,
                    Scoring.class,
                    Epochs.class,
                    Handovers.class,
                    SliceRegistry.class,
                    Slice.class,
                    PlacementGroup.class)
            .map(ModuleId::of)
            .toList();

    private static final Map<String, Struct<Event>> EVENTS = ALL.stream()
            .flatMap(module -> module.members().stream())
            .filter(Event.class::isAssignableFrom)
            .collect(Collectors.toMap(
                    type -> ModuleId.around(type).name() + "::" + type.getSimpleName(),
                    type -> Struct.<Event>of(type.asSubclass(Event.class))));

    private ContractModules() {}

    /**
     * Decodes the events of the contract at this address. Events of the same name from another address are ignored,
     * since anyone can publish such modules.
     */
    public static List<Event> events(Address contract, List<RawEvent> events) {
        return events.stream().flatMap(event -> read(contract, event).stream()).toList();
    }

    private static Optional<Event> read(Address contract, RawEvent event) {
        return MemberId.tryParse(event.type())
                .filter(type -> type.address().equals(contract))
                .map(type -> EVENTS.get(type.module() + "::" + type.name()))
                .map(struct -> struct.fromJson(event.json()));
    }
}
