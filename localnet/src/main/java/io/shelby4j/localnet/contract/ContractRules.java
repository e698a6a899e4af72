package io.shelby4j.localnet.contract;

import io.shelby4j.localnet.vm.Functions;

/** Registers every entry function and view of the contract. */
public final class ContractRules {
    private ContractRules() {}

    public static void publish(Functions functions) {
        ConfigRules.publish(functions);
        TreasuryRules.publish(functions);
        ProviderRules.publish(functions);
        GatewayRules.publish(functions);
        GroupRules.publish(functions);
        MembershipRules.publish(functions);
        BlobWriteRules.publish(functions);
        BlobLifecycleRules.publish(functions);
        BlobViews.publish(functions);
        SdkViews.publish(functions);
        ReadTermsRules.publish(functions);
        ChannelRules.publish(functions);
        AuditTermsRules.publish(functions);
        FeeStreamRules.publish(functions);
        ShelfRules.publish(functions);
        SeatRules.publish(functions);
        EarningsRules.publish(functions);
        DutyRules.publish(functions);
        EpochRules.publish(functions);
        HandoverRules.publish(functions);
    }
}
