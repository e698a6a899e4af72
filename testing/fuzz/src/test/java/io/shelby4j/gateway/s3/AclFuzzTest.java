package io.shelby4j.gateway.s3;

import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.objectstore.documents.XmlParser;
import io.shelby4j.gateway.objectstore.errors.RefusedException;
import io.shelby4j.gateway.objectstore.namespace.Acl;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class AclFuzzTest {
    private static final AclFormat ACLS = new AclFormat(null);

    static Stream<byte[]> grants() {
        return seeds(
                "uri=\"" + Acl.EVERYONE + "\", URI = " + Acl.ANY_USER + " ",
                "uri=" + " ".repeat(8000) + "\"\"x",
                "<P><Owner><ID>root</ID></Owner><AccessControlList><Grant><Grantee><URI>" + Acl.EVERYONE
                        + "</URI></Grantee><Permission>READ</Permission></Grant></AccessControlList></P>");
    }

    /** Parses the input as a header and as XML. Grants to users need the database, so they are skipped. */
    @MethodSource
    @FuzzTest
    void grants(byte[] input) {
        if (Pattern.compile("(?i)id\\s*=|emailAddress|Grantee.*ID", Pattern.DOTALL)
                .matcher(text(input).replace("\0", ""))
                .find()) {
            return;
        }
        Fields headers = new Fields();
        headers.add("x-amz-grant-read", text(input));
        Stream.of(
                        tryParse(
                                RefusedException.class,
                                () -> ACLS.requestedIn(headers, "root", "root").orElseThrow()),
                        tryParse(RefusedException.class, () -> ACLS.fromXml(XmlParser.parse(input), "root")))
                .flatMap(Optional::stream)
                .forEach(acl ->
                        assertThat(acl.grants()).hasSizeLessThanOrEqualTo(100).allMatch(Acl.Grant::isToGroup));
    }
}
