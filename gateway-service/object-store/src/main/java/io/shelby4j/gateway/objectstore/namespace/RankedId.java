package io.shelby4j.gateway.objectstore.namespace;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * The id of a version or an upload: a rank and then a UUID, in hex. Because it includes the rank, a listing can
 * continue from such an id even after the version or upload has been deleted.
 */
public record RankedId(long rank, UUID unique) {
    private static final Pattern TEXT = Pattern.compile("[0-9a-f]{48}");

    public static Optional<RankedId> parse(String text) {
        if (!TEXT.matcher(text).matches()) {
            return Optional.empty();
        }
        ByteBuffer bytes = ByteBuffer.wrap(HexFormat.of().parseHex(text));
        return Optional.of(new RankedId(bytes.getLong(), new UUID(bytes.getLong(), bytes.getLong())));
    }

    @Override
    public String toString() {
        return HexFormat.of().toHexDigits(rank) + unique.toString().replace("-", "");
    }
}
