package io.shelby4j.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.commonmark.node.Heading;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.HtmlInline;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.text.TextContentRenderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the relative links in the checkout's Markdown files. It does not follow links to other sites. */
class MarkdownLinksTest {
    private static final Path CHECKOUT = Path.of("../..");
    private static final Set<String> GENERATED_FOLDERS = Set.of("target", "node_modules", "shelby-data");
    private static final Pattern HTML_LINK = Pattern.compile("(?:src|href)=\"([^\"]+)\"");

    @Test
    void everyRelativeLinkLeadsToAFileAndEveryAnchorToAHeading() throws IOException {
        List<Path> pages = pagesUnder(CHECKOUT);
        List<String> broken = new ArrayList<>();
        for (Path page : pages) {
            brokenLinks(page).forEach(link -> broken.add(CHECKOUT.relativize(page) + ": " + link));
        }

        assertThat(pages).contains(CHECKOUT.resolve("README.md"), CHECKOUT.resolve("docs/reference/glossary.md"));
        assertThat(broken).isEmpty();
    }

    @Test
    void missingFilesImagesAndHeadingsAreReported(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("other.md"), "## 2. Run `dev`, twice");
        Path page = Files.writeString(folder.resolve("page.md"), """
                # Top

                These work: [a](#top), [b](other.md#2-run-dev-twice), [c](https://example.com/absent) and `[d](code.md)`.

                These do not: [e](absent.md), [f](#bottom), [g](other.md#top) and ![h](absent.svg).

                <img src="absent.png">
                """);

        assertThat(brokenLinks(page))
                .containsExactly("absent.md", "#bottom", "other.md#top", "absent.svg", "absent.png");
    }

    private static List<Path> pagesUnder(Path folder) throws IOException {
        List<Path> pages = new ArrayList<>();
        try (Stream<Path> entries = Files.list(folder)) {
            for (Path entry : entries.toList()) {
                String name = entry.getFileName().toString();
                if (name.endsWith(".md")) {
                    pages.add(entry);
                } else if (Files.isDirectory(entry) && !name.startsWith(".") && !GENERATED_FOLDERS.contains(name)) {
                    pages.addAll(pagesUnder(entry));
                }
            }
        }
        return pages;
    }

    private static List<String> brokenLinks(Path page) throws IOException {
        List<String> broken = new ArrayList<>();
        for (String link : nodes(page).flatMap(MarkdownLinksTest::links).toList()) {
            URI uri = URI.create(link);
            if (!uri.isAbsolute() && !resolves(page, uri)) {
                broken.add(link);
            }
        }
        return broken;
    }

    private static boolean resolves(Path page, URI link) throws IOException {
        Path target = link.getPath().isEmpty() ? page : page.resolveSibling(link.getPath());
        if (!Files.exists(target)) {
            return false;
        }
        return link.getFragment() == null
                || nodes(target)
                        .filter(Heading.class::isInstance)
                        .map(MarkdownLinksTest::anchor)
                        .anyMatch(link.getFragment()::equals);
    }

    private static Stream<String> links(Node node) {
        return switch (node) {
            case Link link -> Stream.of(link.getDestination());
            case Image image -> Stream.of(image.getDestination());
            case HtmlBlock html -> linksInHtml(html.getLiteral());
            case HtmlInline html -> linksInHtml(html.getLiteral());
            default -> Stream.empty();
        };
    }

    private static Stream<String> linksInHtml(String html) {
        return HTML_LINK.matcher(html).results().map(match -> match.group(1));
    }

    /** GitHub's rule: lower case, without punctuation, and with hyphens for spaces. */
    private static String anchor(Node heading) {
        return TextContentRenderer.builder()
                .build()
                .render(heading)
                .strip()
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N} _-]", "")
                .replace(' ', '-');
    }

    private static Stream<Node> nodes(Path page) throws IOException {
        return withDescendants(Parser.builder().build().parse(Files.readString(page)));
    }

    private static Stream<Node> withDescendants(Node node) {
        return Stream.concat(
                Stream.of(node),
                Stream.iterate(node.getFirstChild(), Objects::nonNull, Node::getNext)
                        .flatMap(MarkdownLinksTest::withDescendants));
    }
}
