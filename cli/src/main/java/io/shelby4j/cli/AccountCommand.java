package io.shelby4j.cli;

import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "account", description = "Creates, funds and shows an account on the chain.")
final class AccountCommand {
    @Command(name = "create", description = "Writes a new key file, readable by you alone. Needs no network.")
    void create(@Mixin ChainOptions chain, @Mixin Report report) {
        Path file = chain.keyFile();
        if (Files.exists(file)) {
            throw new IllegalArgumentException(
                    file + " already exists, and is never replaced; name another with --key-file");
        }
        report.add("address", KeyFile.readOrCreate(file).address())
                .add("key_file", file.toString())
                .print();
    }

    @Command(name = "fund", description = "Asks a test network's faucet for gas and dollars.")
    void fund(
            @Parameters(paramLabel = "ADDRESS", arity = "0..1", description = "Default: the key's own.") @Nullable
                    String address,
            @Option(
                            names = "--dollars",
                            paramLabel = "N",
                            defaultValue = "1000",
                            description = "0 asks only for gas, as Aptos's faucet needs. Default: 1000.")
                    String dollars,
            @Option(
                            names = "--faucet-url",
                            paramLabel = "URL",
                            defaultValue = "${env:APTOS_FAUCET_URL}",
                            description = "Default: APTOS_FAUCET_URL.")
                    @Nullable
                    URI faucetUrl,
            @Mixin ChainOptions chain,
            @Mixin Report report) {
        Address account = chain.addressOr(address);
        Amount amount = Units.dollars("--dollars", dollars);
        URI faucet = ChainOptions.required(faucetUrl, "--faucet-url", "APTOS_FAUCET_URL");
        chain.withContract(contract -> {
            contract.fund(faucet, account, amount);
            print(contract, account, report);
        });
    }

    @Command(name = "show", description = "Prints an account's balances.")
    void show(
            @Parameters(paramLabel = "ADDRESS", arity = "0..1", description = "Default: the key's own.") @Nullable
                    String address,
            @Mixin ChainOptions chain,
            @Mixin Report report) {
        Address account = chain.addressOr(address);
        chain.withContract(contract -> print(contract, account, report));
    }

    private static void print(BlockingContract contract, Address account, Report report) {
        report.add("address", account)
                .add("balance", contract.balance(account))
                .add("gas_octas", contract.gasBalance(account))
                .print();
    }
}
