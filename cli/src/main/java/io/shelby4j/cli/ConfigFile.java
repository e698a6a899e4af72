package io.shelby4j.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.springframework.boot.env.PropertiesPropertySourceLoader;
import org.springframework.boot.env.PropertySourceLoader;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.FileSystemResource;

/** A service's settings, from a file in YAML or in Java's properties format. */
final class ConfigFile {
    private ConfigFile() {}

    static Map<String, Object> read(Path file) {
        PropertySourceLoader loader = file.toString().endsWith(".properties")
                ? new PropertiesPropertySourceLoader()
                : new YamlPropertySourceLoader();
        Map<String, Object> settings = new HashMap<>();
        try {
            for (PropertySource<?> document : loader.load("config", new FileSystemResource(file))) {
                for (String name : ((EnumerablePropertySource<?>) document).getPropertyNames()) {
                    settings.put(name, String.valueOf(document.getProperty(name)));
                }
            }
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException("cannot read the settings in " + file + ": " + e.getMessage(), e);
        }
        return settings;
    }
}
