package io.shelby4j.cli.settings;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Finds a setting under any of its spellings: {@code a.b[0].c-d}, {@code a.b.0.cD} and {@code A_B_0_C_D} are one. */
public final class KnownSettings {
    private static final int MAX_TYPOS = 2;

    private final Map<String, Setting> byLetters = new LinkedHashMap<>();

    public KnownSettings(Collection<Section> sections) {
        sections.stream()
                .flatMap(section -> section.settings().stream())
                .forEach(setting -> byLetters.put(letters(setting.name().replace(Setting.INDEX, "")), setting));
    }

    public List<Setting> all() {
        return List.copyOf(byLetters.values());
    }

    Optional<Setting> find(String spelling) {
        return Optional.ofNullable(byLetters.get(letters(spelling)));
    }

    /** Returns the text setting whose value {@code NAME-file} reads from a file. */
    Optional<Setting> filledBy(String spelling) {
        String letters = letters(spelling);
        return letters.endsWith("file")
                ? Optional.ofNullable(byLetters.get(letters.replaceFirst("file$", "")))
                        .filter(setting -> setting.type() == String.class)
                : Optional.empty();
    }

    /** Returns the setting that a name with up to two typing errors probably means. */
    Optional<Setting> nearest(String spelling) {
        String typed = letters(spelling);
        return byLetters.keySet().stream()
                .filter(known -> Math.min(distance(typed, known), distance(typed, known + "file")) <= MAX_TYPOS)
                .min(Comparator.comparingInt(known -> distance(typed, known)))
                .map(byLetters::get);
    }

    /**
     * Whether a variable's prefix is that of a section of settings. Other SHELBY variables belong to the client
     * commands.
     */
    boolean hasSectionOf(String variable) {
        return byLetters.values().stream()
                .map(setting -> setting.name().split("\\.", 3))
                .anyMatch(parts -> parts.length == 3
                        && variable.startsWith((parts[0] + "_" + parts[1] + "_").toUpperCase(Locale.ROOT)));
    }

    private static String letters(String spelling) {
        return Settings.INDEX
                .matcher(spelling)
                .replaceAll("")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[-_.]", "");
    }

    /** Returns the Levenshtein distance. */
    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replaced, Math.min(row[j], diagonal) + 1);
            }
        }
        return row[to.length()];
    }
}
