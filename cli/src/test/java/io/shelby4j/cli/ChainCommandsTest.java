package io.shelby4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.Faucet;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Amount;
import io.shelby4j.testkit.TestChain;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The account, provider and network commands, against a localnet. */
class ChainCommandsTest {
    @TempDir
    static Path folder;

    private static TestChain chain;

    private final Path keyFile = folder.resolve(UUID.randomUUID() + ".key");

    @BeforeAll
    static void start() {
        chain = new TestChain(folder.resolve("chain"));
    }

    @AfterAll
    static void stop() {
        chain.close();
    }

    @Test
    void aNewAccountHasAPrivateKeyFileThatIsNeverReplacedOrPrinted() throws IOException {
        JsonNode created = ok("account create");
        String contents = Files.readString(keyFile);

        assertThat(created.get("address").asString())
                .isEqualTo(KeyFile.read(keyFile).address().toString());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(keyFile)))
                .isEqualTo("rw-------");
        assertThat(created.toString()).doesNotContain(contents.strip().substring(contents.length() - 30));
        assertThat(refused("account create")).contains("already exists");
        assertThat(keyFile).hasContent(contents);
    }

    @Test
    void theFaucetFundsAnAccount() {
        fund("12.5");

        assertThat(ok("account show").get("balance").asLong()).isEqualTo(12_500_000_000L);
        assertThat(refused("account fund --dollars lots")).contains("--dollars takes");
        assertThat(refused("account show --chain-id 1")).contains("serves chain 4, not chain 1");
    }

    @Test
    void aProviderGetsItsStakeBackOnceItKeepsNothing() {
        chain.addProviders(15);
        assertThat(refused("provider show")).contains("no key file");
        fund("100");
        assertThat(refused("provider show")).contains("not a registered provider");
        String register = "provider register --url http://127.0.0.1:1 --capacity 2TiB --failure-domain ";
        assertThat(ok(register + "rack-1").get("slots").asInt()).isEqualTo(1);
        assertThat(refused(register + "rack-2")).contains("is in the failure domain rack-1");
        assertThat(ok("provider restake").get("stake").asLong()).isEqualTo(100_000_000_000L);
        assertThat(ok("provider withdraw").get("withdrawn").asLong()).isZero();
        ShelbyAccount owner = chain.fundedAccount();
        TestChain.await(chain.register(owner, "kept", Duration.ofDays(1)));

        JsonNode leaving = ok("provider retire");
        assertThat(leaving.get("state").asString()).isEqualTo("leaving");
        assertThat(leaving.get("used_bytes").asLong()).isEqualTo(TestChain.SMALL.slotBytes());

        TestChain.await(owner.deleteBlob("kept"));
        assertThat(ok("provider retire").get("state").asString()).isEqualTo("left");
        assertThat(ok("account show").get("balance").asLong())
                .isEqualTo(Amount.ofDollars(100).nanos());
    }

    @Test
    void onlyTheAdminTunesTheNetwork() {
        ok("account create");
        assertThat(refused("network set --storage-price 0.01")).contains("too little APT");
        ok("account fund --dollars 0 --faucet-url " + chain.faucetUrl());
        assertThat(refused("network set --storage-price 0.01")).contains("NOT_ADMIN");
        assertThat(refused("network init --asset 0xa")).contains("NOT_ADMIN");

        TestChain.await(
                Faucet.fund(chain.faucetUrl(), chain.contract(), chain.admin().address(), Amount.ZERO));
        TestChain.await(chain.contract()
                .as(chain.admin())
                .send(new Config.SetAdmin(KeyFile.read(keyFile).address())));
        JsonNode changed = ok("network set --storage-price 0.01");
        assertThat(changed.get("price_per_gib_month").asLong()).isEqualTo(10_000_000);
        assertThat(changed.get("commit_window_seconds").asLong()).isEqualTo(86_400);
        assertThat(refused("network set --commit-window 1s")).contains("INVALID_PARAMETER");
        JsonNode terms = ok("network set-reads --chunk-price 0.00002");
        assertThat(terms.get("chunk_price").asLong()).isEqualTo(20_000);
        assertThat(terms.get("cache_share_percent").asLong()).isEqualTo(30);
        assertThat(refused("network set-reads --cache-share 101")).contains("INVALID_READ_TERMS");
        JsonNode audits = ok("network set-audits --epoch 10m --failure-penalty 30");
        assertThat(audits.get("epoch_seconds").asLong()).isEqualTo(600);
        assertThat(audits.get("failure_penalty").asLong()).isEqualTo(30_000_000_000L);
        assertThat(audits.get("max_challenges").asLong()).isEqualTo(50);
        assertThat(refused("network set-audits --audit-rate 1")).contains("raise the audit rate");
        assertThat(refused("network set --provider-stake 29")).contains("STAKE_BELOW_PENALTY");
        assertThat(ok("network withdraw").get("forfeits_held").asLong()).isZero();
        assertThat(ok("network hand-over --admin 0xb0b"))
                .isEqualTo(ok("network show"))
                .isNotEqualTo(changed);
    }

    private void fund(String dollars) {
        ok("account create");
        ok("account fund --dollars " + dollars + " --faucet-url " + chain.faucetUrl());
    }

    private JsonNode ok(String command) {
        return JsonMapper.shared().readTree(run(command, 0));
    }

    private String refused(String command) {
        return run(command, 1);
    }

    private String run(String command, int status) {
        StringWriter output = new StringWriter();
        List<String> arguments = new ArrayList<>(List.of(command.split(" ", -1)));
        arguments.addAll(List.of(
                "--json",
                "--key-file=" + keyFile,
                "--contract=" + Localnet.CONTRACT,
                "--node-url=" + chain.chainSettings().nodeUrl()));
        PrintWriter writer = new PrintWriter(output, true);
        int exit = Shelby4j.commandLine().setOut(writer).setErr(writer).execute(arguments.toArray(String[]::new));
        assertThat(exit).as(output.toString()).isEqualTo(status);
        return output.toString();
    }
}
