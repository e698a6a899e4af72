package io.shelby4j.cli.doctor;

import static io.shelby4j.cli.doctor.Probes.withTimeout;

import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.aptos.LedgerHead;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Checks the chain's node, the contract and an operator's accounts. */
record ChainChecks(Findings findings, BlockingContract contract) {
    private static final Duration MAX_SKEW = Duration.ofMinutes(1);
    private static final long OCTAS_PER_APT = 100_000_000;

    /** Returns whether the node answers and has the contract. */
    boolean node() {
        return findings.attempt("chain", "Check the node's URL, its chain id and API key, and that it runs.", () -> {
                    LedgerHead head = withTimeout(contract::head);
                    findings.ok(
                            "chain", "chain " + contract.deployment().chainId() + " is at version " + head.version());
                    Duration skew = Duration.between(head.time(), Instant.now()).abs();
                    if (skew.compareTo(MAX_SKEW) > 0) {
                        findings.warn(
                                "clock",
                                "the node's time is " + skew.toSeconds() + " s from this machine's",
                                "Set this machine's clock, or use a node that has caught up.");
                    }
                })
                && findings.attempt(
                        "contract",
                        "Check the contract's address. A new contract needs: shelby4j network init",
                        () -> withTimeout(contract::config));
    }

    void account(Address account) {
        findings.attempt("account", "Check the node.", () -> {
            Amount balance = withTimeout(() -> contract.balance(account));
            if (hasGas(account)) {
                if (balance.equals(Amount.ZERO)) {
                    findings.warn("account", account + " has no money to store or read with", funding(account));
                } else {
                    findings.ok("account", account.brief() + " holds " + balance);
                }
            }
        });
    }

    /** Checks that the account is a provider or can become one, and returns its entry if it has one. */
    Optional<ProviderEntry> provider(Address account) {
        Optional<ProviderEntry> entry = withTimeout(() -> contract.provider(account));
        if (hasGas(account) && entry.isEmpty()) {
            Amount stake = withTimeout(contract::config).parameters().providerStake();
            Amount balance = withTimeout(() -> contract.balance(account));
            if (stake.isAbove(balance)) {
                findings.fail(
                        "provider", account + " holds " + balance + ", and the stake is " + stake, funding(account));
            } else {
                findings.warn("provider", account.brief() + " is not registered yet", "Start its storage service.");
            }
        }
        return entry;
    }

    /** Checks that the provider answers at its published URL, as a gateway would reach it. */
    void reach(ProviderEntry provider, BackboneSettings backbone) {
        String subject = "provider " + provider.account().brief();
        String advice =
                "Start its storage service. If it runs, make shelby.storage.url an address that others reach; it is "
                        + provider.url();
        findings.attempt(subject, advice, () -> {
            Probes.requireStatus(provider, backbone);
            findings.ok(subject, "answers at " + provider.url());
        });
    }

    private boolean hasGas(Address account) {
        long octas = withTimeout(() -> contract.gasBalance(account));
        if (octas == 0) {
            findings.fail("account", account + " has no gas", funding(account));
        } else if (octas < OCTAS_PER_APT) {
            findings.warn("account", account + " has less than 1 APT for gas", funding(account));
        }
        return octas > 0;
    }

    private static String funding(Address account) {
        return "Send it APT and the payment asset. On a test network: shelby4j account fund " + account;
    }
}
