package io.shelby4j.provider;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A writer's signature that authenticates the upload of one slot. It names the provider, so that a provider that
 * receives it cannot replay it to another.
 */
public final class WritePass {
    /** The header with the ledger version that the provider's catalog must reach in order to know the blob. */
    public static final String VERSION_HEADER = "Shelby-Ledger-Version";

    /** The number of the writer's main draft, which a provider never discards to make room for another. */
    public static final long MAIN_DRAFT = 0;

    private static final String SCHEME = "Shelby-Write ";
    private static final Pattern TEXT =
            Pattern.compile(SCHEME + "([0-9a-f]{64})\\.([0-9a-f]{128})(?:\\.([0-9a-f]{16}))?");
    private static final byte[] DOMAIN = "shelby4j::write::v1".getBytes(US_ASCII);

    private final PublicKey writer;
    private final byte[] signature;
    private final long draft;

    private WritePass(PublicKey writer, byte[] signature, long draft) {
        this.draft = draft;
        this.writer = writer;
        this.signature = signature;
    }

    public static WritePass sign(AccountKey writer, Deployment deployment, SlotRef target) {
        return new WritePass(writer.publicKey(), writer.sign(message(deployment, target)), MAIN_DRAFT);
    }

    /**
     * Returns a pass for a separate draft, for unverified bytes that must not mix with the writer's other uploads of
     * the slot.
     */
    public WritePass forDraft(long number) {
        return new WritePass(writer, signature, number);
    }

    /** Returns the number of the draft that an {@code Authorization} header names. */
    public static long draft(String authorization) {
        Matcher parts = TEXT.matcher(authorization);
        return parts.matches() && parts.group(3) != null ? HexFormat.fromHexDigitsToLong(parts.group(3)) : MAIN_DRAFT;
    }

    /** Returns the account that signed this {@code Authorization} header, if it is a valid pass for this slot. */
    public static Optional<Address> signer(String authorization, Deployment deployment, SlotRef target) {
        Matcher parts = TEXT.matcher(authorization);
        if (!parts.matches()) {
            return Optional.empty();
        }
        PublicKey key = PublicKey.of(HexFormat.of().parseHex(parts.group(1)));
        return key.verifies(message(deployment, target), HexFormat.of().parseHex(parts.group(2)))
                ? Optional.of(key.address())
                : Optional.empty();
    }

    String authorization() {
        return SCHEME + HexFormat.of().formatHex(writer.toBytes()) + "."
                + HexFormat.of().formatHex(signature)
                + (draft == MAIN_DRAFT ? "" : "." + HexFormat.of().toHexDigits(draft));
    }

    private static byte[] message(Deployment deployment, SlotRef target) {
        return ByteBuffer.allocate(DOMAIN.length + 1 + 2 * Address.BYTES + Long.BYTES + 1)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(DOMAIN)
                .put((byte) deployment.chainId())
                .put(deployment.contract().toBytes())
                .put(target.provider().toBytes())
                .putLong(target.blob().value())
                .put((byte) target.slot().index())
                .array();
    }
}
