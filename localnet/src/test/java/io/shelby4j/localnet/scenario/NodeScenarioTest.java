package io.shelby4j.localnet.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.Treasury;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Plays the portable scenarios over HTTP: against a localnet, and with {@code -Paptos-node} against the user's node.
 */
class NodeScenarioTest {
    @Test
    void passOnTheLocalnet(@TempDir Path folder) throws IOException {
        AccountKey funder = AccountKey.generate(new SecureRandom());
        Map<String, Object> settings = Map.of(
                "shelby.localnet.data",
                folder.toString(),
                "shelby.localnet.admin",
                funder.address().toString());
        try (ServiceHost host = ServiceHost.start(Localnet.class, settings, Clock.systemUTC());
                ShelbyContract connection = ShelbyContract.connect(Localnet.onPort(host.port()))) {
            new BlockingContract(connection)
                    .fund(
                            Localnet.onPort(host.port()).nodeUrl().resolve("/"),
                            funder.address(),
                            Amount.ofDollars(10_000));
            playAll(new BlockingContract(connection), funder);
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "shelby.aptos-node", matches = "true")
    void passOnTheUsersNode() throws IOException {
        URI url = URI.create(variable("APTOS_NODE_URL"));
        String apiKey = System.getenv("APTOS_API_KEY");
        ChainSettings settings = new ChainSettings(
                url, BlockingContract.chainIdAt(url, apiKey), Address.of(variable("SHELBY_CONTRACT")), apiKey);
        try (ShelbyContract connection = ShelbyContract.connect(settings)) {
            playAll(new BlockingContract(connection), KeyFile.read(Path.of(variable("SHELBY_KEY_FILE"))));
        }
    }

    private static void playAll(BlockingContract contract, AccountKey funder) throws IOException {
        List<Scenario> portable =
                Scenario.written().stream().filter(Scenario::portable).toList();
        assertThat(portable).isNotEmpty();
        portable.forEach(scenario -> scenario.play(new RemoteLedger(contract, funder), _ -> {}));
        assertThat(contract.view(new Treasury.GetVaultBalance()))
                .isGreaterThanOrEqualTo(contract.view(new Treasury.GetBooks()).total());
    }

    private static String variable(String name) {
        return Objects.requireNonNull(System.getenv(name), "set " + name);
    }
}
