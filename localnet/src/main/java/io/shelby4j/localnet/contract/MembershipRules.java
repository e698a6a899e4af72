package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.STILL_ANSWERABLE;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.Membership.RegisterProvider;
import io.shelby4j.chain.contract.Membership.Restake;
import io.shelby4j.chain.contract.Membership.RetireProvider;
import io.shelby4j.chain.contract.Membership.SetAuditUrl;
import io.shelby4j.chain.contract.Membership.UpdateProvider;
import io.shelby4j.chain.contract.Membership.WithdrawStake;
import io.shelby4j.localnet.vm.Functions;

/** Mirrors {@code membership.move}. */
final class MembershipRules {
    private MembershipRules() {}

    static void publish(Functions functions) {
        functions.entry(RegisterProvider.class, (run, call) -> {
            ProviderRules.add(run, call);
            GroupRules.formGroupWith(run, run.sender(), run.random());
        });
        functions.entry(UpdateProvider.class, ProviderRules::update);
        functions.entry(SetAuditUrl.class, (run, call) -> ProviderRules.announceAuditUrl(run, call.url()));
        functions.entry(Restake.class, (run, _) -> {
            ProviderRules.restake(run);
            SlotMoveRules.updateGroupsOf(run, run.sender());
        });
        functions.entry(RetireProvider.class, (run, _) -> {
            ProviderRules.retire(run);
            SlotMoveRules.updateGroupsOf(run, run.sender());
        });
        functions.entry(WithdrawStake.class, (run, _) -> {
            ProviderRules.remove(run);
            require(
                    run,
                    !SeatRules.isSeated(run, run.sender())
                            && DutyRules.open(run, run.sender()).isEmpty(),
                    STILL_ANSWERABLE);
        });
    }
}
