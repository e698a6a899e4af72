package io.shelby4j.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.shelby4j.coding.Hash;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class ReceiptTest {
    private static final String CONTRACT = "c0".repeat(32);
    private static final String ROOT = "ab".repeat(32);

    @Test
    void theSignedBytesAreFixed() {
        Receipt receipt = new Receipt(
                new Deployment(200, Address.of(CONTRACT)), new BlobId(0x0102), new Slot(15), Hash.fromHex(ROOT));
        String domain = HexFormat.of().formatHex("shelby4j::receipt::v1".getBytes(US_ASCII));

        assertThat(HexFormat.of().formatHex(receipt.message()))
                .isEqualTo(domain + "c8" + CONTRACT + "0201000000000000" + "0f" + ROOT);
    }

    @Test
    void valuesThatWouldSignAsOthersAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> new Deployment(256 + 4, Address.of(CONTRACT)));
        assertThatIllegalArgumentException().isThrownBy(() -> new Slot(256));
    }
}
