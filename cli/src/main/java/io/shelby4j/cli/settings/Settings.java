package io.shelby4j.cli.settings;

import io.shelby4j.chain.TextFile;
import io.shelby4j.host.ServiceHost;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

/** Validated settings under their canonical names. Each source that is added overrides those before it. */
public final class Settings {
    static final Pattern INDEX = Pattern.compile("\\[(\\d{1,4})]|[._](\\d{1,4})(?=[._]|$)");

    private final KnownSettings known;
    private final Map<String, String> values = new TreeMap<>();

    public Settings(KnownSettings known) {
        this.known = known;
    }

    /** Adds the variables that are settings. One that looks like a misspelt setting is an error. */
    public Settings addEnvironment(Map<String, String> environment) {
        Map<String, String> meant = new HashMap<>(environment);
        meant.keySet()
                .removeIf(variable -> !variable.matches("(SHELBY|SERVER)_.*")
                        || !(known.hasSectionOf(variable)
                                || known.nearest(variable).isPresent()));
        return add("the environment", meant);
    }

    public Settings addFile(Path file) {
        return add(file.toString(), ConfigFile.read(file));
    }

    /** @param source where the values were written, for errors */
    public Settings add(String source, Map<String, String> given) {
        Map<String, String> checked = new HashMap<>();
        new TreeMap<>(given).forEach((spelling, value) -> {
            try {
                Setting setting =
                        known.find(spelling).or(() -> known.filledBy(spelling)).orElseThrow(() -> unknown(spelling));
                String text = known.find(spelling).isPresent() ? setting.check(value) : secretIn(Path.of(value));
                if (checked.put(nameOf(setting, spelling), text) != null) {
                    throw new IllegalArgumentException(setting.name() + " is given twice");
                }
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        "bad setting " + spelling + " in " + source + ": " + e.getMessage(), e);
            }
        });
        // A list replaces the whole of an earlier list.
        checked.keySet()
                .forEach(name -> values.keySet().removeIf(old -> root(old).equals(root(name))));
        values.putAll(checked);
        return this;
    }

    public Map<String, String> values() {
        return Collections.unmodifiableMap(values);
    }

    /** The values of every setting whose name matches. */
    public List<String> matching(String regex) {
        return values.keySet().stream()
                .filter(name -> name.matches(regex))
                .map(values::get)
                .toList();
    }

    /** Binds a record of settings, whose constructor checks the rules that involve several values. */
    public <T> T bind(String prefix, Class<T> type) {
        try {
            return new Binder(new MapConfigurationPropertySource(values)).bindOrCreate(prefix, type);
        } catch (BindException e) {
            throw new IllegalArgumentException(ServiceHost.explain(e), e);
        }
    }

    private IllegalArgumentException unknown(String spelling) {
        Optional<Setting> meant = known.nearest(spelling);
        return new IllegalArgumentException("there is no such setting; "
                + meant.map(setting -> "did you mean " + setting.name() + "?")
                        .orElse("docs/reference/settings.md lists them"));
    }

    private static String nameOf(Setting setting, String spelling) {
        Matcher index = INDEX.matcher(spelling);
        String name = setting.name();
        if (index.find()) {
            if (!name.contains(Setting.INDEX)) {
                throw new IllegalArgumentException(name + " takes one value, not a list");
            }
            return name.replace(
                    Setting.INDEX, "[" + Integer.parseInt(index.group().replaceAll("\\D", "")) + "]");
        }
        if (name.contains(Setting.INDEX + ".")) {
            throw new IllegalArgumentException(
                    "it belongs to an entry of a list, as in " + name.replace(Setting.INDEX, "[0]"));
        }
        return name.replace(Setting.INDEX, ""); // A plain list may be one value, with commas.
    }

    private static String root(String name) {
        return name.replaceFirst("\\[.*", "");
    }

    private static String secretIn(Path file) {
        try {
            List<String> lines = TextFile.lines(file).stream()
                    .filter(line -> !line.isEmpty())
                    .toList();
            if (lines.size() != 1) {
                throw new IllegalArgumentException(file + " must hold one line, and holds " + lines.size());
            }
            return lines.getFirst();
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "cannot read " + file + " (" + e.getClass().getSimpleName() + ")", e);
        }
    }
}
