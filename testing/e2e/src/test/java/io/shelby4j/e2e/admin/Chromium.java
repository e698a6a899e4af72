package io.shelby4j.e2e.admin;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the installed Chromium with name resolution turned off, so that a page can reach only loopback. */
final class Chromium implements AutoCloseable {
    private static final double PATIENCE_MILLIS = 60_000;

    /** Collects script errors, violations of the content security policy, alerts, and requests to any other origin. */
    final List<String> errors = new ArrayList<>();

    private final Playwright playwright;
    private final Browser browser;

    Chromium() {
        Path executable = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, "chromium"))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("chromium is not on PATH; scripts/test installs it"));
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        browser = playwright
                .chromium()
                .launch(new BrowserType.LaunchOptions()
                        .setExecutablePath(executable)
                        .setArgs(List.of(
                                "--disable-gpu",
                                "--disable-quic",
                                "--disable-background-networking",
                                "--disable-component-update",
                                "--disable-sync",
                                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")));
        PlaywrightAssertions.setDefaultAssertionTimeout(PATIENCE_MILLIS);
    }

    /** Opens a tab that shares no storage with other tabs. */
    Page open(String origin) {
        Page page = browser.newPage(
                new Browser.NewPageOptions().setViewportSize(1360, 900).setLocale("en-US"));
        page.setDefaultTimeout(PATIENCE_MILLIS);
        page.onPageError(errors::add);
        page.onDialog(dialog -> {
            errors.add("a dialog: " + dialog.message());
            dialog.dismiss();
        });
        page.onConsoleMessage(message -> {
            if (message.type().equals("error") && !message.text().startsWith("Failed to load resource")) {
                errors.add(message.text());
            }
        });
        page.onRequest(request -> {
            // The browser's own video controls are data: images.
            if (!request.url().startsWith(origin + "/") && !request.url().startsWith("data:")) {
                errors.add("a request to " + request.url());
            }
        });
        page.navigate(origin);
        return page;
    }

    @Override
    public void close() {
        browser.close();
        playwright.close();
    }
}
