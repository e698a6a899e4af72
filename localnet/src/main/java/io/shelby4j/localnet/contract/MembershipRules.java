package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.Membership.RegisterProvider;
import io.shelby4j.chain.contract.Membership.RetireProvider;
import io.shelby4j.chain.contract.Membership.UpdateProvider;
import io.shelby4j.chain.contract.Membership.WithdrawStake;
import io.shelby4j.localnet.vm.Functions;

/** {@code membership.move}. */
final class MembershipRules {
    private MembershipRules() {}

    static void publish(Functions functions) {
        functions.entry(RegisterProvider.class, (run, call) -> {
            ProviderRules.add(run, call);
            GroupRules.welcome(run, run.sender(), run.random());
        });
        functions.entry(UpdateProvider.class, ProviderRules::update);
        functions.entry(
                RetireProvider.class,
                (run, _) -> ProviderRules.retire(run).forEach(group -> GroupRules.close(run, group)));
        functions.entry(WithdrawStake.class, (run, _) -> ProviderRules.remove(run));
    }
}
