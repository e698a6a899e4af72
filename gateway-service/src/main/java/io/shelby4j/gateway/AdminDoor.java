package io.shelby4j.gateway;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Channels;
import io.shelby4j.gateway.admin.AdminApi;
import io.shelby4j.gateway.admin.AdminApi.Section;
import io.shelby4j.gateway.admin.ApiKeyRoutes;
import io.shelby4j.gateway.admin.ChangeLog;
import io.shelby4j.gateway.admin.ProviderRoutes;
import io.shelby4j.gateway.admin.Tokens;
import io.shelby4j.gateway.admin.UpkeepRoutes;
import io.shelby4j.gateway.admin.UserRoutes;
import io.shelby4j.gateway.admin.WorkerRoutes;
import io.shelby4j.gateway.billing.ApiKeys;
import io.shelby4j.gateway.health.NetworkHealth;
import io.shelby4j.gateway.health.ReadEarnings;
import io.shelby4j.gateway.identity.AccessKeys;
import io.shelby4j.gateway.providers.Providers;
import io.shelby4j.gateway.upkeep.Renewer;
import io.shelby4j.gateway.upkeep.Resealer;
import io.shelby4j.host.Database;
import io.shelby4j.host.Workers;
import io.shelby4j.sdk.provider.Purse;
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
class AdminDoor {
    @Bean
    AdminApi adminApi(Tokens tokens, ChangeLog changes, List<Section> sections) {
        return new AdminApi(tokens, changes, sections);
    }

    @Bean
    RouterFunction<ServerResponse> adminRoutes(AdminApi api) {
        return api.router();
    }

    @Bean
    Tokens tokens(Database database, GatewaySettings gateway, AdminSettings settings, Clock clock) {
        return new Tokens(database.sql(), gateway.adminToken(), settings.readOnlyToken(), clock);
    }

    @Bean
    ChangeLog changeLog(Database database, Clock clock) {
        return new ChangeLog(database.sql(), clock);
    }

    @Bean
    Section userRoutes(Database database, AccessKeys keys) {
        return new UserRoutes(database.sql(), keys);
    }

    @Bean
    Section apiKeyRoutes(Database database) {
        return new ApiKeyRoutes(new ApiKeys(database.sql()));
    }

    @Bean
    Section upkeepRoutes(Database database, Renewer renewer, Resealer resealer) {
        return new UpkeepRoutes(database.sql(), renewer, resealer);
    }

    @Bean
    NetworkHealth networkHealth(Catalog catalog, Providers providers) {
        return new NetworkHealth(catalog, providers.client());
    }

    @Bean
    Section providerRoutes(Catalog catalog, NetworkHealth health, Channels channels, Purse purse, Providers providers) {
        return new ProviderRoutes(catalog, health, new ReadEarnings(channels, purse, providers.client()));
    }

    @Bean
    Section workerRoutes(Workers workers) {
        return new WorkerRoutes(workers);
    }
}
