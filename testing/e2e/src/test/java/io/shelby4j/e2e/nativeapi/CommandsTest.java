package io.shelby4j.e2e.nativeapi;

import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.cli.Shelby4j;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs each client command in a process of its own, configured only by the variables of the env file. */
class CommandsTest extends CustomerTest {
    @Test
    void aFileGoesThroughItsWholeLife() throws Exception {
        Files.write(folder.resolve("file"), noise(70_000));
        JsonNode quote = json("quote file");

        JsonNode stored = json("put file @name");
        assertThat(stored.get("cost")).isEqualTo(quote.get("storage"));
        assertThat(json("get @name copy").get("cost")).isEqualTo(quote.get("read"));
        assertThat(folder.resolve("copy")).hasBinaryContent(noise(70_000));
        assertThat(json("info @name").get("blob_root"))
                .isEqualTo(json("commit file").get("blob_root"));
        JsonNode renewed = json("renew @name --for 90d").get("expires_at");
        assertThat(renewed).isNotEqualTo(stored.get("expires_at"));
        assertThat(json("ls").at("/0/expires_at")).isEqualTo(renewed);
        assertThat(json("channel top-up 0.5").get("deposit").asLong()).isEqualTo(1_500_000_000);
        assertThat(json("channel close").has("notice_ends_at")).isTrue();
        assertThat(text("rm @name")).contains("refund of $0.000");

        Customer.ProcessResult missing = run("get @name again", new byte[0]);
        assertThat(missing.status()).isOne();
        assertThat(missing.errors()).contains("has no blob named '@name'");
        assertThat(folder.resolve("again")).doesNotExist();
    }

    @Test
    void pipesCarryNothingButTheBytes() throws Exception {
        assertThat(run("put - piped --compact", noise(40_000)).status()).isZero();

        assertThat(run("get piped - --range 10-", new byte[0]).output())
                .isEqualTo(Arrays.copyOfRange(noise(40_000), 10, 40_000));
    }

    @Test
    void aFolderComesBackAndNoNameLeadsOutOfIt() throws Exception {
        Files.writeString(Files.createDirectories(folder.resolve("site/deep")).resolve("page"), "text");
        Path outside = Files.createDirectory(folder.resolve("outside"));
        Files.createSymbolicLink(folder.resolve("site/secret"), Path.of(customer.variables.get("SHELBY_KEY_FILE")));
        Files.createSymbolicLink(Files.createDirectory(folder.resolve("copy")).resolve("link"), outside);
        assertThat(text("put site www --compact")).contains("www/deep/page").doesNotContain("secret");
        customer.put("www/" + outside.resolve("absolute"), noise(1));
        customer.put("www/link/through", noise(1));

        Customer.ProcessResult ran = run("get www/ copy", new byte[0]);

        assertThat(ran.status()).isOne();
        assertThat(ran.errors().lines())
                .filteredOn(line -> line.contains("could lead outside"))
                .hasSize(2);
        assertThat(outside).isEmptyDirectory();
        assertThat(folder.resolve("copy/deep/page")).hasContent("text");
        assertThat(text("rm -r www/").lines()).hasSize(3);
    }

    @Test
    void completionKnowsTheCommandsAndTheirOptions() throws Exception {
        assertThat(text("completion")).contains("_picocli_shelby4j_put", "--compact");
    }

    private JsonNode json(String command) throws Exception {
        return JsonMapper.shared().readTree(text(command + " --json"));
    }

    private String text(String command) throws Exception {
        Customer.ProcessResult ran = run(command, new byte[0]);
        assertThat(ran.status()).as(ran.errors()).isZero();
        return new String(ran.output(), UTF_8);
    }

    private Customer.ProcessResult run(String command, byte[] input) throws Exception {
        return customer.java(folder, input, (Shelby4j.class.getName() + " " + command).split(" ", -1));
    }
}
