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
 * A writer's signed word that it is the one sending a slot's chunks. It names the provider, so that one provider
 * cannot use it on another.
 */
public final class WritePass {
    /** The ledger version that the provider's catalog must reach before it can know of the blob. */
    public static final String VERSION_HEADER = "Shelby-Ledger-Version";

    /** The one draft that a provider never drops to make room for another. */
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

    /** For bytes that the writer cannot vouch for, which must not mix with its other attempts at the same slot. */
    public WritePass forDraft(long number) {
        return new WritePass(writer, signature, number);
    }

    /** The draft that an {@code Authorization} header names. */
    public static long draft(String authorization) {
        Matcher parts = TEXT.matcher(authorization);
        return parts.matches() && parts.group(3) != null ? HexFormat.fromHexDigitsToLong(parts.group(3)) : MAIN_DRAFT;
    }

    /** The account that signed this {@code Authorization} header for this slot, if any did. */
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
