package io.shelby4j.channels;

import static io.shelby4j.testkit.TestChain.await;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Faucet;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.contract.ReadTerms;
import io.shelby4j.chain.contract.Treasury;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.indexer.CatalogIndexer;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.testkit.TestChain;
import io.shelby4j.testkit.TestDatabase;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Two operators, a payer and a payee, each with its own payment channel service. They share a chain, an indexer and a
 * database. No worker runs unless a test runs it.
 */
final class TestOperators implements AutoCloseable {
    static final String TOKEN = "the-tests-own-token";
    static final long PRICE = 10_000;
    static final long WINDOW = 128 * PRICE;
    static final long DEPOSIT = 2000 * PRICE;
    static final Duration NOTICE = Duration.ofHours(1);

    final TestChain chain;
    final Operator payer;
    final Operator payee;
    final Channels channels;

    private final DatabaseSettings databaseSettings = TestDatabase.create();
    private final Database database = new Database(databaseSettings);
    private final Catalog catalog = new Catalog(database.connections());
    private final ServiceHost indexer;

    /** An account and its payment channel service, which keeps its port when it is restarted. */
    final class Operator {
        final AccountKey key;
        final ShelbyAccount account;
        final URI url;
        final ChannelServiceClient client;

        private final Map<String, Object> settings = commonSettings();
        private ServiceHost service;

        private Operator(Path keyFile) {
            key = chain.fundedKey(keyFile);
            account = chain.contract().as(key);
            settings.put("shelby.channels.key-files[0]", keyFile.toString());
            settings.put("shelby.channels.token", TOKEN);
            settings.put("shelby.channels.deposit", "0.02");
            service = ServiceHost.start(PaymentChannelService.class, settings, chain.clock());
            settings.put("server.port", service.port());
            url = URI.create("http://127.0.0.1:" + service.port());
            client = new ChannelServiceClient(new ChannelServiceClient.Settings(url, TOKEN));
        }

        Address address() {
            return key.address();
        }

        long balance() {
            return await(chain.contract().balance(address())).nanos();
        }

        void stop() {
            service.close();
        }

        /** Stops the service if it is running, and starts it with these settings as well as the usual ones. */
        void restart(Map<String, Object> moreSettings) {
            stop();
            Map<String, Object> all = new HashMap<>(settings);
            all.putAll(moreSettings);
            service = ServiceHost.start(PaymentChannelService.class, all, chain.clock());
        }

        /** Runs one round of a worker, once the catalog has caught up with the chain. */
        void run(String worker) {
            awaitCatalog();
            service.workers().runOnce(worker);
        }

        HttpResponse<String> call(String method, String path, String body, String token) {
            HttpRequest request = HttpRequest.newBuilder(url.resolve(path))
                    .header("Authorization", "Bearer " + token)
                    .method(method, HttpRequest.BodyPublishers.ofString(body))
                    .build();
            try (HttpClient http = HttpClient.newHttpClient()) {
                return http.sendAsync(request, HttpResponse.BodyHandlers.ofString())
                        .join();
            }
        }
    }

    TestOperators(Path folder) {
        chain = new TestChain(folder.resolve("chain"));
        ShelbyContract contract = chain.contract();
        await(Faucet.fund(chain.faucetUrl(), contract, chain.admin().address(), Amount.ZERO));
        await(contract.as(chain.admin()).send(new ReadTerms.SetTerms(PRICE, WINDOW, 30, NOTICE)));
        Map<String, Object> indexerSettings = commonSettings();
        indexerSettings.put("shelby.indexer.stream-url", chain.streamUrl());
        indexer = ServiceHost.start(CatalogIndexer.class, indexerSettings, chain.clock());
        payer = new Operator(folder.resolve("payer.key"));
        payee = new Operator(folder.resolve("payee.key"));
        channels = new Channels(contract, catalog);
    }

    private Map<String, Object> commonSettings() {
        Map<String, Object> settings = new HashMap<>(chain.asProperties());
        settings.putAll(databaseSettings.asProperties());
        settings.put("shelby.workers.automatic", false);
        settings.put("server.drain", "0s");
        return settings;
    }

    /** Returns the payer's channels that have not been closed. */
    List<Channel> openChannels() {
        awaitCatalog();
        return await(catalog.channelsFrom(payer.address()).collectList());
    }

    /** The payer gives notice on each channel, and the payee redeems its vouchers and closes it. */
    void closeEveryChannel() {
        openChannels().forEach(channel -> await(payer.account.requestClose(channel.id())));
        payee.run("settle");
        chain.clock().advance(Duration.ofSeconds(11));
        payee.run("settle");
    }

    /** Lets the notice period pass. The ledger's time moves only with a block, so this also sends a transaction. */
    void passNoticePeriod(ChannelId closing) {
        chain.clock().advance(NOTICE);
        await(payer.account.requestClose(closing));
    }

    /** Returns the total of the deposits that the contract holds. */
    Amount escrowed() {
        return await(chain.contract().view(new Treasury.GetBooks())).escrowed();
    }

    private void awaitCatalog() {
        catalog.awaitVersion(chain.version(), Duration.ofMinutes(1)).block();
    }

    @Override
    public void close() {
        for (Operator operator : List.of(payer, payee)) {
            operator.client.close();
            operator.stop();
        }
        indexer.close();
        database.close();
        chain.close();
    }
}
