package io.shelby4j.e2e.admin;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Download;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Route;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.ColorScheme;
import com.microsoft.playwright.options.FilePayload;
import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.protocol.Address;
import io.shelby4j.testkit.Disks;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.core.sync.RequestBody;
import tools.jackson.databind.JsonNode;

/** The console in a real browser, on a network of its own. */
class ConsoleTest {
    private static final String READ_ONLY_TOKEN = "a-token-that-only-looks";
    private static TestNetwork network;
    private static Admin admin;
    private static Chromium chromium;

    private Page page;

    @TempDir
    private Path folder;

    @BeforeAll
    static void start() {
        network = TestNetwork.start(
                20, Map.of("shelby.gateway.read-only-token", READ_ONLY_TOKEN, "shelby.repair.rate", "1GB"));
        admin = new Admin(network);
        chromium = new Chromium();
    }

    @AfterAll
    static void stop() throws Exception {
        chromium.close();
        admin.close();
        network.close();
    }

    @BeforeEach
    void openTab() {
        chromium.errors.clear();
        page = chromium.open(network.env("SHELBY_ADMIN_URL"));
    }

    @AfterEach
    void assertNoBrowserErrors() {
        page.close();
        assertThat(chromium.errors).isEmpty();
    }

    @Test
    void anOperatorMakesAKeyAndABucketThenUploadsPlaysAndSharesAVideo() throws Exception {
        signIn("not-the-token");
        assertThat(page.getByRole(AriaRole.ALERT)).containsText("This token is wrong");
        signIn();

        link("Users").click();
        submit("New user", "Id", "studio");
        button("New key").click();
        button("Create").click();
        Credentials key = new Credentials(value("Access key"), value("Secret key"));
        page.keyboard().press("Escape");
        link("Buckets").click();
        button("New bucket").click();
        page.getByLabel("Owner").selectOption("studio");
        page.getByLabel("Name").fill("films");
        page.keyboard().press("Enter");
        assertThat(page.getByText("Nothing here yet")).isVisible();

        Path video = video();
        page.waitForFileChooser(() -> button("Upload").click()).setFiles(video);
        List<Integer> statuses = new ArrayList<>();
        page.onResponse(response -> {
            if (response.request().resourceType().equals("media")) {
                statuses.add(response.status());
            }
        });
        link("film.webm").click();
        Object played = page.locator("video").evaluate("""
                async (video) => {
                  const frame = () => new Promise((shown, failed) => {
                    video.requestVideoFrameCallback((_, { mediaTime }) => shown(mediaTime));
                    video.onerror = () => failed(video.error.message);
                  });
                  video.muted = true;
                  await video.play();
                  while (await frame() < 0.2);
                  video.currentTime = 50;
                  await new Promise((seeked) => (video.onseeked = seeked));
                  const landed = video.currentTime;
                  while (await frame() < landed + 0.2);
                  return `${video.videoWidth} wide, playing on from ${Math.floor(landed / 10) * 10}`;
                }""");
        assertThat(played).isEqualTo("320 wide, playing on from 50");
        assertThat(statuses).isNotEmpty().containsOnly(206);

        button("Share").click();
        button("Create link").click();
        byte[] bytes = Files.readAllBytes(video);
        assertThat(admin.open(value("Link")).body().equals(Data.text(bytes))).isTrue();
        Data.assertSame(
                network.s3(key)
                        .getObjectAsBytes(get -> get.bucket("films").key("film.webm"))
                        .asByteArray(),
                bytes);
    }

    @Test
    void aLargeUploadSurvivesAFailedPartAndAsksBeforeReplacing() throws Exception {
        String bucket = network.newBucket();
        put(bucket, "large.bin", new byte[] {1});
        byte[] bytes = Data.noise(17 * Data.MIB);
        signIn();
        visit("bucket?name=" + bucket);
        page.route(Pattern.compile("/uploads/[^/]+/2\\?"), Route::abort, new Page.RouteOptions().setTimes(1));

        page.locator("input[type=file]").setInputFiles(Files.write(folder.resolve("large.bin"), bytes));
        assertThat(page.getByRole(AriaRole.ALERT)).hasText("An object of this name exists.");
        button("Replace it").click();
        assertThat(page.locator("tbody")).containsText("17 MiB");

        link("large.bin").click();
        assertThat(page.getByText("No preview")).isVisible();
        assertThat(page.locator(".chips a")).hasCount(1);
        Download download = page.waitForDownload(() -> link("Download").click());
        assertThat(download.suggestedFilename()).isEqualTo("large.bin");
        Data.assertSame(Files.readAllBytes(download.path()), bytes);
    }

    @Test
    void aLostVolumeShowsAndHeals() throws Exception {
        String bucket = network.newBucket();
        put(bucket, "precious", Data.noise(Data.MIB));
        network.runOnProviders("take-stock");
        JsonNode blob = admin.get("/buckets/" + bucket + "/object?key=precious").at("/blobs/0");
        Address holder =
                Address.of(admin.get("/blobs/" + blob).at("/chunks/3/provider").asString());
        signIn();
        network.run("log");
        assertThat(page.locator(".answers")).containsText("Your data is safe");

        Disks.empty(network.folder().volume(network.numberOf(holder)));

        assertThat(page.locator(".answers")).containsText("The worst can still lose 5 more chunks");
        visit("object?bucket=" + bucket + "&key=precious");
        link("Blob " + blob).click();
        assertThat(page.locator(".tile.bad")).hasText(Pattern.compile("^3.*Lost$"));
        link("Repair").click();
        assertThat(page.locator(".notice")).containsText("0% repaired");

        network.runOnAuditor("repair");

        assertThat(page.locator(".notice")).containsText("Your data is safe");
        page.goBack();
        assertThat(page.locator(".tile.good")).hasCount(16);
    }

    @Test
    void theScoreboardShowsWhatEachAuditorReported() {
        put(network.newBucket(), "audited", Data.noise(Data.MIB));
        for (int round = 0; round < 20 && admin.get("/audits").get("scores").isEmpty(); round++) {
            network.clock().advance(Duration.ofMinutes(15));
            network.runOnAuditor("audit");
            network.awaitCatalog();
        }
        signIn();

        link("Audits").click();

        Locator reports = page.getByLabel("19 of 19 auditors passed every challenge");
        assertThat(reports.nth(15).locator("i.good")).hasCount(19);
        assertThat(page.locator(".stats")).containsText("Lowest score100%");
    }

    @Test
    void anUnreachableChainHidesOnlyTheFiguresThatComeFromIt() {
        network.node("localnet").stop();
        try {
            signIn();

            assertThat(page.locator(".answers")).containsText("Unknown: the chain is silent");
            assertThat(page.locator(".answers")).containsText("Prices and the balance are unknown");
            assertThat(page.locator(".answers")).containsText("20 of 20");
        } finally {
            network.node("localnet").start();
        }
    }

    @Test
    void anObjectNamedLikeAScriptStaysText() {
        String bucket = network.newBucket();
        String name = "<img src=x onerror=alert(1)>.html";
        String script = "<script>alert(sessionStorage.token)</script>";
        signIn();
        visit("bucket?name=" + bucket);

        page.locator("input[type=file]").setInputFiles(new FilePayload(name, "text/html", script.getBytes(UTF_8)));
        link(name).click();

        assertThat(page.locator("h1")).hasText(name);
        assertThat(page.locator("pre")).hasText(script);
        String url = link("Download").getAttribute("href");
        page.waitForDownload(() -> page.evaluate("url => { location.href = url }", url));
        link("Changes").click();
        assertThat(page.locator("tbody")).containsText(name);
        assertThat(page.locator("main img, main script")).hasCount(0);
        assertThat(page.evaluate("() => { try { document.body.innerHTML = '<b>' } catch (e) { return e.name } }"))
                .isEqualTo("TypeError");
        assertThat(chromium.errors).isNotEmpty().allMatch(complaint -> complaint.contains("TrustedHTML"));
        chromium.errors.clear();
    }

    @Test
    void aNamedAdminEditsAndDeletesUntilTheyRevokeTheirOwnToken() {
        String bucket = network.newBucket();
        put(bucket, "old.txt", new byte[] {'x'});
        admin.call("POST", "/users/edited", "{\"email\":\"kept@example.com\"}");
        signIn(admin.call("POST", "/tokens/alex", "").get("token").asString());

        visit("user?id=edited");
        submit("Edit", "GiB", "1.5");
        assertThat(page.locator(".facts")).containsText(Pattern.compile("kept@example.com.*1.5 GiB"));
        visit("bucket?name=" + bucket);
        confirm("Delete bucket", "Delete");
        assertThat(page.getByRole(AriaRole.ALERT)).containsText("It still holds 1 object");
        button("Cancel").click();
        link("old.txt").click();
        confirm("Delete", "Delete");
        confirm("Delete bucket", "Delete");
        assertThat(page.locator("h1")).hasText("Buckets");
        link("Tokens").click();
        confirm("Revoke", "Revoke");

        assertThat(page.locator(".sign-in")).containsText("has been revoked");
        assertThat(admin.get("/changes?actor=alex").findValuesAsString("action"))
                .containsSubsequence("Revoke admin token", "Delete bucket", "Delete object", "Save user");
    }

    @Test
    void aReadOnlyTokenIsOfferedNoChangeAndNoContents() {
        String bucket = network.newBucket();
        put(bucket, "private.txt", new byte[] {'x'});
        signIn(READ_ONLY_TOKEN);

        visit("object?bucket=" + bucket + "&key=private.txt");

        assertThat(page.getByText("Contents are hidden")).isVisible();
        assertThat(page.locator("main button")).hasCount(0);
    }

    @Test
    void everyPageFitsAPhoneAndADesktop() {
        String bucket = network.newBucket();
        put(bucket, "folder/" + "long".repeat(40), Data.noise(Data.MIB));
        JsonNode blob = admin.get("/blobs?limit=1").at("/0/id");
        signIn();
        List<String> pages = new ArrayList<>(page.locator("aside nav a").all().stream()
                .map(entry -> entry.getAttribute("href").substring(2))
                .toList());
        pages.addAll(List.of(
                "bucket?name=" + bucket + "&prefix=folder/",
                "object?bucket=" + bucket + "&key=folder/" + "long".repeat(40),
                "blob?id=" + blob,
                "user?id=root"));
        assertThat(pages).hasSize(15);

        for (String target : pages) {
            visit(target);
            assertThat(page.locator("main .loading")).hasCount(0);
            assertThat(page.locator("main").innerText())
                    .as(target)
                    .doesNotContain("undefined", "NaN", "could not be loaded", "Not found");
            for (int width : new int[] {360, 1360}) {
                page.setViewportSize(width, 900);
                assertThat(page.evaluate("document.documentElement.scrollWidth <= innerWidth"))
                        .as(target + " fits " + width)
                        .isEqualTo(true);
            }
        }
    }

    @Test
    void theKeyboardReachesThePagesAndTheThemeIsRemembered() {
        page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));
        signIn();
        Locator body = page.locator("body");
        assertThat(body).hasCSS("background-color", "rgb(17, 20, 22)");

        link("Overview").focus();
        List.of("Tab", "Enter").forEach(page.keyboard()::press);
        assertThat(page.locator("main")).isFocused();
        List.of("Tab", "Enter").forEach(page.keyboard()::press);
        assertThat(page.getByLabel("Name")).isFocused();
        page.keyboard().press("Escape");
        assertThat(button("New bucket")).isFocused();

        button("Switch between light and dark").press("Enter");
        page.reload();
        assertThat(body).hasCSS("background-color", "rgb(246, 246, 243)");
    }

    @Test
    void oldFiguresAreMarkedWhileTheGatewayIsDownAndTheLogOutlivesIt() {
        String bucket = network.newBucket();
        admin.call("PUT", "/buckets/" + bucket + "/object?key=note", "text");
        String ticket = admin.call("POST", "/buckets/" + bucket + "/object/tickets?key=note", "")
                .get("url")
                .asString();
        signIn();
        visit("repair");
        assertThat(page.locator(".stats")).isVisible();

        network.node(TestNetwork.GATEWAY).stop();
        try {
            assertThat(page.locator("main")).containsText("Not updated since");
            assertThat(page.locator(".stale .stats")).isVisible();
        } finally {
            network.restartGateway();
        }

        assertThat(page.getByRole(AriaRole.ALERT)).hasCount(0);
        link("Changes").click();
        assertThat(page.locator("tbody")).containsText(bucket + "/note");
        assertThat(admin.open(ticket).body()).isEqualTo("text");
        network.clock().advance(Duration.ofHours(6).plusMinutes(1));
        assertThat(admin.open(ticket).statusCode()).isEqualTo(401);
    }

    private void signIn() {
        signIn(network.env("SHELBY_ADMIN_TOKEN"));
        page.locator("aside").waitFor();
    }

    private void signIn(String token) {
        page.getByLabel("Admin token").fill(token);
        page.keyboard().press("Enter");
    }

    /** Returns once the new page has replaced the old one. */
    private void visit(String target) {
        page.locator("aside").waitFor();
        page.evaluate("""
                target => new Promise((shown) => {
                  addEventListener('hashchange', () => shown());
                  location.hash = `#/${target}`;
                })""", target);
    }

    private void submit(String opener, String label, String text) {
        button(opener).click();
        page.getByLabel(Pattern.compile("^" + label)).fill(text);
        page.keyboard().press("Enter");
    }

    private void confirm(String opener, String answer) {
        button(opener).click();
        page.locator("dialog").locator(button(answer)).click();
    }

    private Locator link(String name) {
        return page.getByRole(
                        AriaRole.LINK, new Page.GetByRoleOptions().setName(name).setExact(true))
                .first();
    }

    private Locator button(String name) {
        return page.getByRole(
                AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name).setExact(true));
    }

    private String value(String label) {
        return page.getByLabel(label, new Page.GetByLabelOptions().setExact(true))
                .inputValue();
    }

    private static void put(String bucket, String key, byte[] bytes) {
        network.s3().putObject(request -> request.bucket(bucket).key(key), RequestBody.fromBytes(bytes));
        network.closeBlobs();
        network.awaitCatalog();
    }

    /** Makes a one-minute video that is too large to be kept in the database. */
    private Path video() throws Exception {
        Path file = folder.resolve("film.webm");
        String command = "ffmpeg -nostdin -v error -f lavfi -i testsrc2=duration=60:size=320x180:rate=10"
                + " -c:v libvpx -deadline realtime -cpu-used 8 -b:v 400k -g 20 film.webm";
        Process ffmpeg = new ProcessBuilder(command.split(" "))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = Data.text(ffmpeg.getInputStream().readAllBytes());
        assertThat(ffmpeg.waitFor()).as(output).isZero();
        assertThat(Files.size(file)).isGreaterThan(Data.MIB);
        return file;
    }
}
