package io.shelby4j.localnet.contract;

import io.shelby4j.chain.contract.GatewayRegistry.DeregisterGateway;
import io.shelby4j.chain.contract.GatewayRegistry.GatewayChangedEvent;
import io.shelby4j.chain.contract.GatewayRegistry.IsGateway;
import io.shelby4j.chain.contract.GatewayRegistry.RegisterGateway;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;

/** Mirrors {@code gateway_registry.move}. */
final class GatewayRules {
    private static final Table<Address, Boolean> GATEWAYS = new Table<>("gateways", Address.class, Boolean.class);

    private GatewayRules() {}

    static void publish(Functions functions) {
        functions.entry(RegisterGateway.class, (run, _) -> register(run));
        functions.entry(DeregisterGateway.class, (run, _) -> deregister(run));
        functions.view(IsGateway.class, (run, view) -> isGateway(run, view.account()));
    }

    static boolean isGateway(Execution run, Address account) {
        return GATEWAYS.find(run, account).isPresent();
    }

    private static void register(Execution run) {
        if (!isGateway(run, run.sender())) {
            GATEWAYS.put(run, run.sender(), true);
            run.emit(new GatewayChangedEvent(run.sender(), true));
        }
    }

    private static void deregister(Execution run) {
        if (isGateway(run, run.sender())) {
            GATEWAYS.remove(run, run.sender());
            run.emit(new GatewayChangedEvent(run.sender(), false));
        }
    }
}
