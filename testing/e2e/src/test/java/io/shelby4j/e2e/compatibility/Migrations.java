package io.shelby4j.e2e.compatibility;

import io.shelby4j.e2e.Data;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/** The Flyway migrations of this build. They are named by their place on the class path, whichever module holds them. */
final class Migrations {
    static final String FILE = "migrations.sha256";

    private Migrations() {}

    /** One line for each migration, as {@code sha256sum} prints it. */
    static List<String> checksums() throws IOException {
        List<String> lines = new ArrayList<>();
        for (Resource file : new PathMatchingResourcePatternResolver().getResources("classpath*:db/**/V*.sql")) {
            String url = file.getURL().toString();
            lines.add(Data.sha256(file.getContentAsByteArray()) + "  " + url.substring(url.lastIndexOf("/db/") + 1));
        }
        lines.sort(Comparator.comparing(Migrations::pathIn));
        return lines;
    }

    /** The paths of the released migrations that this build has changed or lacks. */
    static List<String> changedSince(List<String> released) throws IOException {
        List<String> current = checksums();
        return released.stream()
                .filter(line -> !current.contains(line))
                .map(Migrations::pathIn)
                .toList();
    }

    private static String pathIn(String line) {
        return line.substring(line.indexOf("db/"));
    }
}
