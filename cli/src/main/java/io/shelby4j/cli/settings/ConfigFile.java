package io.shelby4j.cli.settings;

import io.shelby4j.chain.TextFile;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * A file in YAML or in Java's properties format. Values stay as they were typed: YAML's own types would turn the
 * address {@code 0x10} into 16, and the password {@code 0123} into 83.
 */
final class ConfigFile {
    private static final int MAX_NAME_LENGTH = 200;
    private static final int MAX_DEPTH = 32;
    /** The limit counts entries after aliases are expanded, since nested aliases can grow exponentially. */
    private static final int MAX_ENTRIES = 10_000;

    private final Map<String, String> values = new LinkedHashMap<>();

    private int entries;

    private ConfigFile() {}

    static Map<String, String> read(Path file) {
        ConfigFile config = new ConfigFile();
        try {
            StringReader text = new StringReader(TextFile.read(file));
            if (file.toString().toLowerCase(Locale.ROOT).endsWith(".properties")) {
                Properties properties = new Properties();
                properties.load(text);
                properties.forEach((name, value) ->
                        config.values.put(name.toString(), value.toString().strip()));
            } else {
                new Yaml().composeAll(text).forEach(document -> config.add("", document, 0));
            }
            return config.values;
        } catch (NoSuchFileException e) {
            throw unreadable(file, "there is no such file", e);
        } catch (MarkedYAMLException e) {
            // The exception's own message quotes the line, which may hold a secret.
            throw unreadable(file, line(e.getProblemMark()) + " is not YAML: " + e.getProblem(), e);
        } catch (IOException | RuntimeException e) {
            throw unreadable(file, String.valueOf(e.getMessage()), e);
        }
    }

    private void add(String name, Node node, int depth) {
        if (name.length() > MAX_NAME_LENGTH || depth > MAX_DEPTH) {
            throw new IllegalArgumentException(line(node.getStartMark()) + " is nested too deeply; a name has at most "
                    + MAX_DEPTH + " levels and " + MAX_NAME_LENGTH + " characters");
        }
        if (++entries > MAX_ENTRIES) {
            throw new IllegalArgumentException("it has more than " + MAX_ENTRIES + " entries");
        }
        if (node instanceof MappingNode mapping) {
            for (NodeTuple entry : mapping.getValue()) {
                String key = entry.getKeyNode() instanceof ScalarNode scalar ? scalar.getValue() : "?";
                add(name.isEmpty() ? key : name + "." + key, entry.getValueNode(), depth + 1);
            }
        } else if (node.getTag().equals(Tag.NULL)) {
            return;
        } else if (name.isEmpty()) {
            throw new IllegalArgumentException(line(node.getStartMark())
                    + " is not 'name: value'; a file of 'name=value' lines must end in .properties");
        } else if (node instanceof SequenceNode list) {
            for (int i = 0; i < list.getValue().size(); i++) {
                add(name + "[" + i + "]", list.getValue().get(i), depth + 1);
            }
        } else if (values.put(name, ((ScalarNode) node).getValue().strip()) != null) {
            throw new IllegalArgumentException(line(node.getStartMark()) + " sets " + name + " a second time");
        }
    }

    private static String line(Mark mark) {
        return "line " + (mark.getLine() + 1);
    }

    private static IllegalArgumentException unreadable(Path file, String reason, Exception cause) {
        return new IllegalArgumentException("cannot read the settings in " + file + ": " + reason, cause);
    }
}
