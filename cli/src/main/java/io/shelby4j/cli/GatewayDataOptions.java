package io.shelby4j.cli;

import io.shelby4j.cli.dev.DataFolder;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.gateway.GatewayTools;
import io.shelby4j.host.ServiceHost;
import java.nio.file.Path;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which gateway's database and blobs a command works on. */
final class GatewayDataOptions {
    @Mixin
    private SettingsOptions settings = new SettingsOptions();

    @Option(
            names = "--data",
            paramLabel = "DIR",
            description = "Takes the gateway's settings from the local network that is running on this folder.")
    private @Nullable Path data;

    ServiceHost open() {
        Path defaults = data == null ? null : DataFolder.settingsOfRunning(data, Service.GATEWAY_SERVICE.toString());
        return GatewayTools.start(
                settings.readFor(Service.GATEWAY_SERVICE, defaults).values(), Clock.systemUTC());
    }
}
