package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.PlacementGroup.GetPlacementGroupInfo;
import io.shelby4j.chain.contract.PlacementGroup.GroupInfo;
import io.shelby4j.chain.contract.PlacementGroup.Holder;
import io.shelby4j.chain.contract.PlacementGroup.Member;
import io.shelby4j.chain.contract.PlacementGroup.Others;
import io.shelby4j.chain.contract.Slice.Assignment;
import io.shelby4j.chain.contract.Slice.GetSliceInfo;
import io.shelby4j.chain.contract.Slice.SliceInfo;
import io.shelby4j.chain.contract.SliceRegistry.GetNumberOfSlices;
import io.shelby4j.chain.contract.SliceRegistry.GetSliceAddresses;
import io.shelby4j.chain.contract.StorageProviderRegistry.ActiveState;
import io.shelby4j.chain.contract.StorageProviderRegistry.GetAllStorageProviders;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderInfo;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderState;
import io.shelby4j.chain.contract.StorageProviderRegistry.Quota;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import java.util.List;
import java.util.Optional;

/** Mirrors {@code sdk_views.move}, and the list of providers in the official SDK's shape. */
final class SdkViews {
    private SdkViews() {}

    static void publish(Functions functions) {
        functions.view(GetNumberOfSlices.class, (run, _) -> GroupRules.formed(run));
        functions.view(GetSliceAddresses.class, (run, view) -> GroupRules.addresses(run, view.first(), view.last()));
        functions.view(GetSliceInfo.class, (_, view) -> new SliceInfo(List.of(new Assignment(view.slice()))));
        functions.view(GetPlacementGroupInfo.class, (run, view) -> groupInfo(GroupRules.holdersAt(run, view.group())));
        functions.view(
                GetAllStorageProviders.class,
                (run, _) -> ProviderRules.addresses(run, 0, ProviderRules.MAX_PAGE).stream()
                        .map(account -> describe(ProviderRules.get(run, account)))
                        .toList());
    }

    private static GroupInfo groupInfo(List<Address> holders) {
        return new GroupInfo(holders.stream()
                .map(holder -> new Member(Optional.of(new Holder(holder)), new Others(List.of())))
                .toList());
    }

    private static ProviderInfo describe(ProviderEntry entry) {
        ActiveState active =
                new ActiveState(new Quota(entry.capacity()), entry.ejected(), entry.leaving(), entry.stake());
        return new ProviderInfo(
                entry.account(),
                entry.url(),
                0,
                entry.publicKey(),
                entry.failureDomain(),
                new ProviderState("Active", active));
    }
}
