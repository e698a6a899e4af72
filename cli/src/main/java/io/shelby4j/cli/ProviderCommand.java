package io.shelby4j.cli;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.ProviderOffer;
import io.shelby4j.chain.contract.Duties;
import io.shelby4j.chain.contract.Earnings;
import io.shelby4j.chain.contract.Membership;
import io.shelby4j.chain.contract.PlacementGroupRegistry;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.GroupId;
import java.net.URI;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "provider", description = "Registers, shows, pays out and retires a storage provider.")
final class ProviderCommand {
    @Command(name = "register", description = "Stakes and registers the account, or changes its URL and capacity.")
    void register(
            @Option(names = "--url", required = true, paramLabel = "URL", description = "Where gateways reach it.")
                    URI url,
            @Option(
                            names = "--failure-domain",
                            required = true,
                            paramLabel = "NAME",
                            description = "What it shares a fate with, such as its data centre. Cannot be changed.")
                    String failureDomain,
            @Option(names = "--capacity", required = true, paramLabel = "SIZE", description = "Such as 4TiB.")
                    String capacity,
            @Mixin ChainOptions chain,
            @Mixin Report report) {
        ProviderOffer offer = new ProviderOffer(url, failureDomain, Units.bytes("--capacity", capacity));
        AccountKey key = chain.key();
        chain.withContract(contract -> {
            contract.provider(key.address())
                    .map(ProviderEntry::failureDomain)
                    .filter(was -> !was.equals(failureDomain))
                    .ifPresent(was -> {
                        throw new IllegalArgumentException("this provider is in the failure domain " + was
                                + "; to move it, retire it and register again");
                    });
            print(contract, contract.as(key).registerProvider(offer).value(), report);
        });
    }

    @Command(name = "show", description = "Prints what the chain says of a provider.")
    void show(
            @Parameters(paramLabel = "ADDRESS", arity = "0..1", description = "Default: the key's own.") @Nullable
                    String address,
            @Mixin ChainOptions chain,
            @Mixin Report report) {
        Address account = chain.addressOr(address);
        chain.withContract(contract -> print(contract, entry(contract, account), report));
    }

    @Command(
            name = "retire",
            description =
                    "Stops new blobs from coming, and returns the stake once the provider's slots are handed over and its last epoch has ended. Until then, keep its services running, and run this again later.")
    void retire(@Mixin ChainOptions chain, @Mixin Report report) {
        AccountKey key = chain.key();
        chain.withContract(contract -> {
            BlockingAccount account = contract.as(key);
            account.send(new Membership.RetireProvider());
            for (GroupId group : entry(contract, key.address()).groups()) {
                if (usedBytes(contract, group) == 0) {
                    tryToDissolve(account, group);
                }
            }
            ProviderEntry entry = entry(contract, key.address());
            if (entry.groups().isEmpty() && withdrewStake(account)) {
                report.add("address", entry.account())
                        .add("state", "left")
                        .add("stake_returned", entry.stake())
                        .print();
            } else {
                print(contract, entry, report);
            }
        });
    }

    @Command(name = "withdraw", description = "Pays the provider's storage and audit rewards into its account.")
    void withdraw(@Mixin ChainOptions chain, @Mixin Report report) {
        AccountKey key = chain.key();
        chain.withContract(contract -> {
            Amount withdrawn = contract.as(key).withdrawEarnings().value();
            report.add("address", key.address())
                    .add("withdrawn", withdrawn)
                    .add("balance", contract.balance(key.address()))
                    .print();
        });
    }

    @Command(name = "restake", description = "Brings the stake up to the network's, which ends an ejection.")
    void restake(@Mixin ChainOptions chain, @Mixin Report report) {
        AccountKey key = chain.key();
        chain.withContract(contract -> {
            contract.as(key).send(new Membership.Restake());
            print(contract, entry(contract, key.address()), report);
        });
    }

    /** Another provider may dissolve the group first, or a blob may arrive in it. Neither is a failure of this command. */
    private static void tryToDissolve(BlockingAccount account, GroupId group) {
        try {
            account.send(new PlacementGroupRegistry.DissolveGroup(group.value()));
        } catch (ContractAbort e) {
            if (e.error() != ContractError.GROUP_NOT_FOUND && e.error() != ContractError.GROUP_IN_USE) {
                throw e;
            }
        }
    }

    private static boolean withdrewStake(BlockingAccount account) {
        try {
            account.send(new Membership.WithdrawStake());
            return true;
        } catch (ContractAbort e) {
            if (e.error() == ContractError.STILL_ANSWERABLE) {
                return false;
            }
            throw e;
        }
    }

    private static ProviderEntry entry(BlockingContract contract, Address account) {
        return contract.provider(account).orElseThrow(() -> new ContractAbort(ContractError.PROVIDER_NOT_FOUND));
    }

    private static long usedBytes(BlockingContract contract, GroupId group) {
        return contract.group(group).map(PlacementGroupRegistry.Group::used).orElse(0L);
    }

    private static void print(BlockingContract contract, ProviderEntry entry, Report report) {
        report.add("address", entry.account())
                .add("state", entry.ejected() ? "ejected" : entry.leaving() ? "leaving" : "active")
                .add("url", entry.url())
                .add("failure_domain", entry.failureDomain())
                .add("stake", entry.stake())
                .add("earnings", contract.view(new Earnings.GetEarnings(entry.account())))
                .add(
                        "open_duties",
                        contract.view(new Duties.GetDuties(entry.account())).size())
                .add("slots", entry.groups().size())
                .add("capacity_bytes", entry.capacity())
                .add("reserved_bytes", entry.reserved())
                .add(
                        "used_bytes",
                        entry.groups().stream()
                                .mapToLong(group -> usedBytes(contract, group))
                                .sum())
                .print();
    }
}
