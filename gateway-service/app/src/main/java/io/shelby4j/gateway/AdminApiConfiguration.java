package io.shelby4j.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.admin.AdminApi;
import io.shelby4j.gateway.admin.AdminApi.Section;
import io.shelby4j.gateway.admin.ApiKeyRoutes;
import io.shelby4j.gateway.admin.AuditRoutes;
import io.shelby4j.gateway.admin.BlobRoutes;
import io.shelby4j.gateway.admin.BucketRoutes;
import io.shelby4j.gateway.admin.ChangeLog;
import io.shelby4j.gateway.admin.ConsoleFiles;
import io.shelby4j.gateway.admin.ContentRoutes;
import io.shelby4j.gateway.admin.MoneyRoutes;
import io.shelby4j.gateway.admin.ObjectRoutes;
import io.shelby4j.gateway.admin.OwnerAccess;
import io.shelby4j.gateway.admin.ProviderRoutes;
import io.shelby4j.gateway.admin.RemoteFigures;
import io.shelby4j.gateway.admin.S3Endpoint;
import io.shelby4j.gateway.admin.SessionRoutes;
import io.shelby4j.gateway.admin.Tokens;
import io.shelby4j.gateway.admin.TrafficHistory;
import io.shelby4j.gateway.admin.UpkeepRoutes;
import io.shelby4j.gateway.admin.UserRoutes;
import io.shelby4j.gateway.admin.WorkerRoutes;
import io.shelby4j.gateway.blobstore.health.NetworkHealth;
import io.shelby4j.gateway.blobstore.health.ReadEarnings;
import io.shelby4j.gateway.blobstore.maintenance.BlobRenewer;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.providers.Providers;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.gateway.http.apikeys.ApiKeys;
import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.host.Database;
import io.shelby4j.host.Worker;
import io.shelby4j.host.Workers;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.payments.OutgoingChannels;
import java.time.Clock;
import java.util.List;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.ServerResponse;

/** The admin API and the console, on the host's own port. */
@Configuration(proxyBeanMethods = false)
@EnableConfigurationProperties(AdminSettings.class)
class AdminApiConfiguration {
    @Bean
    AdminApi adminApi(Tokens tokens, ChangeLog changes, List<Section> sections) {
        return new AdminApi(tokens, changes, sections);
    }

    @Bean
    RouterFunction<ServerResponse> adminRoutes(AdminApi api) {
        return api.router().and(new ConsoleFiles().router());
    }

    @Bean
    Tokens tokens(Database database, GatewaySettings gateway, AdminSettings settings, Clock clock) {
        return new Tokens(database.jdbc(), gateway.adminToken(), settings.readOnlyToken(), clock);
    }

    @Bean
    ChangeLog changeLog(Database database, Clock clock) {
        return new ChangeLog(database.jdbc(), clock);
    }

    @Bean
    SessionRoutes sessionRoutes(AdminSettings settings, S3Endpoint s3) {
        return new SessionRoutes(settings.s3Url(), s3);
    }

    @Bean
    OwnerAccess ownerAccess(ObjectStore store, Clock clock) {
        return new OwnerAccess(store, clock);
    }

    @Bean
    Section bucketRoutes(OwnerAccess owners) {
        return new BucketRoutes(owners);
    }

    @Bean
    Section objectRoutes(OwnerAccess owners) {
        return new ObjectRoutes(owners);
    }

    @Bean
    Section contentRoutes(
            OwnerAccess owners, S3Endpoint s3, Tokens tokens, AccessKeys keys, SessionRoutes session, Clock clock) {
        return new ContentRoutes(owners, s3, tokens, keys, session, clock);
    }

    @Bean
    Section blobRoutes(BlockingCatalog catalog, AccountKey key, NetworkHealth health) {
        return new BlobRoutes(catalog, key.address(), health);
    }

    @Bean
    Section moneyRoutes(
            AccountKey key,
            ShelbyContract contract,
            BlockingCatalog catalog,
            OutgoingChannels outgoingChannels,
            ChannelServiceClient service,
            BlobRenewer renewer,
            Database database) {
        return new MoneyRoutes(
                key.address(),
                new RemoteFigures(contract, service),
                catalog,
                outgoingChannels,
                renewer,
                new ApiKeys(database.sql()));
    }

    @Bean
    TrafficHistory trafficHistory(MeterRegistry meters, OutgoingChannels outgoingChannels, Clock clock) {
        return new TrafficHistory(meters, outgoingChannels::spent, clock);
    }

    @Bean
    Worker sampleTraffic(TrafficHistory history) {
        return new Worker("sample-traffic", TrafficHistory.STEP, history::sample);
    }

    @Bean
    Section auditRoutes(BlockingCatalog catalog) {
        return new AuditRoutes(catalog.audits());
    }

    @Bean
    Section userRoutes(ObjectStore store, AccessKeys keys) {
        return new UserRoutes(store, keys);
    }

    @Bean
    Section apiKeyRoutes(Database database) {
        return new ApiKeyRoutes(new ApiKeys(database.sql()));
    }

    @Bean
    Section upkeepRoutes(Database database, BlobRenewer renewer, MasterKeyRotation keyRotation, RecoveryLog log) {
        return new UpkeepRoutes(database.jdbc(), renewer, keyRotation, log);
    }

    @Bean
    NetworkHealth networkHealth(Catalog catalog, Providers providers) {
        return new NetworkHealth(catalog, providers.client());
    }

    @Bean
    Section providerRoutes(
            BlockingCatalog catalog,
            NetworkHealth health,
            Channels channels,
            OutgoingChannels outgoingChannels,
            Providers providers) {
        return new ProviderRoutes(catalog, health, new ReadEarnings(channels, outgoingChannels, providers.client()));
    }

    @Bean
    Section workerRoutes(Workers workers) {
        return new WorkerRoutes(workers);
    }
}
