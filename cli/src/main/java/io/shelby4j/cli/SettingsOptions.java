package io.shelby4j.cli;

import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.settings.Settings;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a service's settings come from. */
final class SettingsOptions {
    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "A .yaml or .properties file of settings, over the environment's.")
    private @Nullable Path config;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "A setting, over the file's and the environment's.")
    private Map<String, String> given = new HashMap<>();

    boolean isEmpty() {
        return config == null && given.isEmpty();
    }

    /** Reads the settings, and fails if any that the service requires are missing. */
    Settings readFor(Service service) {
        return readFor(service, null);
    }

    /** @param defaults a file of defaults, which --config and --set override */
    Settings readFor(Service service, @Nullable Path defaults) {
        Settings settings = new Settings(Service.knownSettings()).addEnvironment(System.getenv());
        if (defaults != null) {
            settings.addFile(defaults);
        }
        if (config != null) {
            settings.addFile(config);
        }
        settings.add("--set", given);
        service.sections().forEach(section -> settings.bind(section.prefix(), section.type()));
        return settings;
    }
}
