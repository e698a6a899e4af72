package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.BLOB_NAME_TOO_LONG;
import static io.shelby4j.chain.ContractError.INVALID_BLOB_NAME;
import static io.shelby4j.chain.ContractError.INVALID_BLOB_SIZE;
import static io.shelby4j.chain.ContractError.INVALID_ENCODING;
import static io.shelby4j.chain.ContractError.INVALID_EXPIRATION_TIME;
import static io.shelby4j.localnet.vm.Abort.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.StorageFee;
import java.time.Duration;
import java.time.Instant;

/** Mirrors {@code blob_rules.move}. */
final class BlobRules {
    private static final int MAX_NAME_BYTES = 1024;
    private static final Duration MAX_LIFETIME = Duration.ofDays(3653);

    private BlobRules() {}

    static void checkName(Execution run, String name) {
        require(run, name.getBytes(UTF_8).length <= MAX_NAME_BYTES, BLOB_NAME_TOO_LONG);
        String path = "/" + name + "/";
        boolean plain = name.chars().allMatch(each -> each >= ' ');
        require(
                run,
                plain && !path.endsWith("//") && !path.contains("/./") && !path.contains("/../"),
                INVALID_BLOB_NAME);
    }

    static BlobLayout layout(Execution run, long size, byte encoding) {
        require(run, ConfigRules.within(size, 0, BlobLayout.MAX_SIZE), INVALID_BLOB_SIZE);
        require(run, ConfigRules.within(encoding, 0, Encoding.APPENDABLE.code()), INVALID_ENCODING);
        return new BlobLayout(size, Encoding.ofCode(encoding));
    }

    static void checkRows(Execution run, long size, long most) {
        require(run, ConfigRules.within(size, 1, most) && size % BlobLayout.ROW_BYTES == 0, INVALID_BLOB_SIZE);
    }

    static void checkAppendable(Execution run, Encoding encoding, boolean expected) {
        require(run, (encoding == Encoding.APPENDABLE) == expected, INVALID_ENCODING);
    }

    static Instant latestExpiration(Execution run) {
        return run.now().plus(MAX_LIFETIME);
    }

    static void checkExpiration(Execution run, Instant expiration, Instant earliest) {
        require(
                run,
                !expiration.isBefore(earliest) && !expiration.isAfter(latestExpiration(run)),
                INVALID_EXPIRATION_TIME);
    }

    static Amount fee(Execution run, BlobLayout layout, Duration duration) {
        require(run, duration.compareTo(MAX_LIFETIME) <= 0, INVALID_EXPIRATION_TIME);
        return StorageFee.of(layout, duration, ConfigRules.parameters(run).storagePrice());
    }
}
